if(NOT THERMOVEM_PETSC)
  return()
endif()

find_package(MPI REQUIRED COMPONENTS C)
pkg_check_modules(PETSc REQUIRED IMPORTED_TARGET PETSc)
find_library(METIS_LIBRARY metis REQUIRED)

thermovem_add_builtin(petsc petsc.cpp mpi_team.cpp)
target_compile_definitions(plugin_petsc PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(plugin_petsc PRIVATE ${METIS_LIBRARY} PkgConfig::PETSc MPI::MPI_C)
