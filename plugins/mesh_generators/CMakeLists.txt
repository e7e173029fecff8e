find_path(VORO_INCLUDE_DIR voro++.hh PATH_SUFFIXES voro++ REQUIRED)
find_library(VORO_LIBRARY voro++ REQUIRED)

thermovem_add_plugin_code(box_generators STATIC box.cpp grid.cpp solid_grid.cpp)
thermovem_add_plugin_code(voronoi_generators STATIC *tessellation.cpp voronoi_cells.cpp)
target_include_directories(voronoi_generators SYSTEM PRIVATE ${VORO_INCLUDE_DIR})
target_link_libraries(voronoi_generators PRIVATE box_generators Boost::headers ${VORO_LIBRARY})

foreach(name quads triangles hexes tets cvt voronoi)
  thermovem_add_builtin(${name} ${name}.cpp)
  target_link_libraries(plugin_${name} PRIVATE box_generators)
endforeach()
target_link_libraries(plugin_cvt PRIVATE voronoi_generators)
target_link_libraries(plugin_voronoi PRIVATE voronoi_generators)
