find_path(GMSH_INCLUDE_DIR gmsh.h REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)
thermovem_require_version(${GMSH_INCLUDE_DIR}/gmsh.h
  GMSH_API_VERSION_MAJOR GMSH_API_VERSION_MINOR 4.8)

# Compiled into both plugins that use Gmsh.
thermovem_add_plugin_code(gmsh_support STATIC support/*.cpp)
target_include_directories(gmsh_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(gmsh_support SYSTEM PUBLIC ${GMSH_INCLUDE_DIR})
target_link_libraries(gmsh_support PUBLIC ${GMSH_LIBRARY} openmp_runtime)

thermovem_add_builtin(outline *.cpp)
target_link_libraries(plugin_outline PRIVATE gmsh_support)

thermovem_add_builtin(read_geo geo/*.cpp)
target_link_libraries(plugin_read_geo PRIVATE gmsh_support)
