find_path(GMSH_INCLUDE_DIR gmsh.h REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)
thermovem_require_version(${GMSH_INCLUDE_DIR}/gmsh.h
  GMSH_API_VERSION_MAJOR GMSH_API_VERSION_MINOR 4.8)

thermovem_add_builtin(outline *.cpp)
target_include_directories(plugin_outline SYSTEM PRIVATE ${GMSH_INCLUDE_DIR})
target_link_libraries(plugin_outline PRIVATE ${GMSH_LIBRARY} openmp_runtime)
