find_package(PNG 1.6 REQUIRED)
find_package(pugixml 1.13 REQUIRED)

# Compiled into each writer that uses it, and into the command for the plots of a study.
thermovem_add_plugin_code(writer_support STATIC support/*.cpp)
target_include_directories(writer_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(writer_support PUBLIC pugixml::pugixml ZLIB::ZLIB)
target_link_libraries(thermovem_command PRIVATE writer_support)

thermovem_add_builtin(state state/*.cpp)

thermovem_add_builtin(vtu vtu/*.cpp)
target_link_libraries(plugin_vtu PRIVATE writer_support)

thermovem_add_builtin(html html/*.cpp)
target_link_libraries(plugin_html PRIVATE writer_support PNG::PNG)
