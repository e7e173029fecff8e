# A project of its own, for clang; the script `run` builds it.
cmake_minimum_required(VERSION 3.22)
project(thermovem_fuzzers CXX)

set(CMAKE_CXX_STANDARD 20)
set(root ${PROJECT_SOURCE_DIR}/../..)
set(readers ${root}/plugins/mesh_readers)
include_directories(${root} ${root}/framework/include)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined
                    -fno-sanitize-recover=all)
add_link_options(-fsanitize=fuzzer,address,undefined)

set(kernel kernel/mesh/box_tree kernel/mesh/connect kernel/mesh/polygon repair/build_mesh
           repair/check_cells repair/repair repair/seams repair/slits)
list(TRANSFORM kernel REPLACE ".+" "${root}/framework/\\0.cpp")
add_library(common OBJECT mesh_reader.cpp ${kernel} ${root}/framework/support/files.cpp
            ${readers}/high_order.cpp ${readers}/scanner.cpp ${readers}/vtk_piece.cpp)

foreach(name freefem gmsh matlab medit obj off triangle typ2 vtk vtu)
  add_executable(fuzz_${name} ${readers}/${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE common fmt)
endforeach()
target_sources(fuzz_matlab PRIVATE ${readers}/matlab_envelope.cpp)
target_link_libraries(fuzz_matlab PRIVATE matio z)
target_sources(fuzz_vtu PRIVATE ${readers}/vtu_data.cpp)
target_link_libraries(fuzz_vtu PRIVATE pugixml lz4 lzma z)
