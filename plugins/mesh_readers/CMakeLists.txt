find_package(pugixml REQUIRED)
pkg_check_modules(compressors REQUIRED IMPORTED_TARGET liblz4 liblzma zlib)
pkg_check_modules(matio REQUIRED IMPORTED_TARGET matio)

add_library(reader_support OBJECT reader.cpp scanner.cpp)
add_library(vtk_support OBJECT vtk_piece.cpp)
foreach(target reader_support vtk_support)
  target_link_libraries(${target} PRIVATE thermovem::thermovem fmt::fmt)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endforeach()

# A name holds the format's usual extension, so that this reader is tried first for such files.
function(add_reader name)
  thermovem_add_builtin(read_${name} ${ARGN} $<TARGET_OBJECTS:reader_support>)
endfunction()

add_reader(freefem freefem.cpp)
add_reader(gmsh gmsh.cpp)
add_reader(matlab matlab.cpp matlab_envelope.cpp $<TARGET_OBJECTS:vtk_support>)
add_reader(medit_mesh medit.cpp)
add_reader(obj obj.cpp)
add_reader(off off.cpp)
add_reader(triangle_node triangle.cpp)
add_reader(typ2 typ2.cpp)
add_reader(vtk vtk.cpp $<TARGET_OBJECTS:vtk_support>)
add_reader(vtu vtu.cpp vtu_data.cpp $<TARGET_OBJECTS:vtk_support>)
target_link_libraries(plugin_read_matlab PRIVATE PkgConfig::matio ZLIB::ZLIB)
target_link_libraries(plugin_read_vtu PRIVATE pugixml::pugixml PkgConfig::compressors)
