add_library(reader_support OBJECT reader.cpp scanner.cpp)
target_link_libraries(reader_support PRIVATE thermovem::thermovem fmt::fmt)
set_target_properties(reader_support PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

# A name holds the format's usual extension, so that this reader is tried first for such files.
function(add_reader name)
  thermovem_add_builtin(read_${name} ${ARGN} $<TARGET_OBJECTS:reader_support>)
endfunction()

add_reader(gmsh gmsh.cpp)
add_reader(off off.cpp)
