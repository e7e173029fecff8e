if(NOT THERMOVEM_HYPRE)
  return()
endif()

find_path(HYPRE_INCLUDE_DIR _hypre_parcsr_ls.h PATH_SUFFIXES hypre)
find_library(HYPRE_LIBRARY HYPRE)
find_package(MPI QUIET COMPONENTS C)
if(NOT HYPRE_INCLUDE_DIR OR NOT HYPRE_LIBRARY OR NOT MPI_C_FOUND)
  message(STATUS "hypre or MPI was not found, so large cases in 3D do without multigrid")
  return()
endif()

# No case names this module, so it lies in a folder of its own below the plugins.
add_library(plugin_hypre MODULE hypre.cpp)
set_target_properties(plugin_hypre PROPERTIES PREFIX "" OUTPUT_NAME hypre
  CXX_VISIBILITY_PRESET hidden LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/thermovem/support)
target_compile_features(plugin_hypre PRIVATE cxx_std_20)
target_compile_definitions(plugin_hypre PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_include_directories(plugin_hypre SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR})
target_link_libraries(plugin_hypre PRIVATE ${HYPRE_LIBRARY} MPI::MPI_C)
add_dependencies(thermovem_plugins plugin_hypre)
install(TARGETS plugin_hypre LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/thermovem/support)
