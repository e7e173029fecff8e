thermovem_add_plugin_code(box_generators STATIC box.cpp grid.cpp tessellation.cpp voronoi_cells.cpp)
target_link_libraries(box_generators PRIVATE Boost::headers)

foreach(name quads triangles cvt voronoi)
  thermovem_add_builtin(${name} ${name}.cpp)
  target_link_libraries(plugin_${name} PRIVATE box_generators)
endforeach()
