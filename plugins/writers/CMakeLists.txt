find_package(PNG REQUIRED)
find_package(pugixml REQUIRED)

# Compiled into each writer that uses it, and into the command for the plots of a study.
add_library(writer_support STATIC
  support/markup.cpp support/plot.cpp support/samples.cpp support/ticks.cpp)
target_include_directories(writer_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(writer_support PUBLIC thermovem::thermovem fmt::fmt)
set_target_properties(writer_support PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_link_libraries(thermovem_command PRIVATE writer_support)

thermovem_add_builtin(state state/state.cpp)

thermovem_add_builtin(vtu vtu/grid.cpp vtu/vtu.cpp)
target_link_libraries(plugin_vtu PRIVATE writer_support pugixml::pugixml ZLIB::ZLIB)

thermovem_add_builtin(html html/canvas.cpp html/colour_bar.cpp html/graph.cpp html/html.cpp
  html/mesh_picture.cpp html/page.cpp html/pictures.cpp html/raster.cpp html/streamlines.cpp)
target_link_libraries(plugin_html PRIVATE writer_support PNG::PNG)
