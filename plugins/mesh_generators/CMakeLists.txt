add_library(box_generators OBJECT box.cpp grid.cpp tessellation.cpp voronoi_cells.cpp)
target_link_libraries(box_generators PRIVATE thermovem::thermovem fmt::fmt Boost::headers)
set_target_properties(box_generators PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

foreach(name quads triangles cvt voronoi)
  thermovem_add_builtin(${name} ${name}.cpp $<TARGET_OBJECTS:box_generators>)
endforeach()
