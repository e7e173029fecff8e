find_path(GMSH_INCLUDE_DIR gmsh.h REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)

thermovem_add_builtin(outline *.cpp)
target_include_directories(plugin_outline SYSTEM PRIVATE ${GMSH_INCLUDE_DIR})
target_link_libraries(plugin_outline PRIVATE ${GMSH_LIBRARY} openmp_runtime)
