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

# Each folder is compiled as one unit, without the files that the repairs do not need.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
file(GLOB repairs ${root}/framework/repair/*.cpp)
list(FILTER repairs EXCLUDE REGEX "/(load_mesh|mesh_file|periodic.*|extrude|dual_mesh)\\.cpp")
file(GLOB kernel ${root}/framework/kernel/mesh/*.cpp)
list(FILTER kernel EXCLUDE REGEX "/(.*geometry|topology|polyhedron|tetrahedra)\\.cpp")
add_library(repairs OBJECT ${repairs})
add_library(kernel OBJECT ${kernel})
add_library(common OBJECT ${readers}/convex_hull.cpp ${readers}/found_cells.cpp
            ${readers}/high_order.cpp ${readers}/scanner.cpp ${readers}/vtk_piece.cpp)
add_library(driver OBJECT mesh_reader.cpp ${root}/framework/support/files.cpp)

foreach(name foreign freefem gmsh matlab medit obj off openfoam triangle typ2 vtk vtu)
  add_executable(fuzz_${name} ${readers}/${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE driver common repairs kernel fmt)
endforeach()
target_sources(fuzz_matlab PRIVATE ${readers}/matlab_envelope.cpp)
target_link_libraries(fuzz_matlab PRIVATE matio z)
target_sources(fuzz_openfoam PRIVATE ${readers}/openfoam_file.cpp ${readers}/openfoam_plane.cpp)
target_link_libraries(fuzz_openfoam PRIVATE z)
target_sources(fuzz_triangle PRIVATE ${readers}/tetgen.cpp)
target_sources(fuzz_vtu PRIVATE ${readers}/vtu_data.cpp)
target_link_libraries(fuzz_vtu PRIVATE pugixml lz4 lzma z)
