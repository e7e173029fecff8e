if(NOT THERMOVEM_PETSC)
  return()
endif()

find_package(MPI REQUIRED COMPONENTS C)
pkg_check_modules(PETSc REQUIRED IMPORTED_TARGET PETSc>=3.18)
find_library(METIS_LIBRARY metis REQUIRED)

thermovem_add_builtin(petsc *.cpp)
# PETSc and MPI bring compiler options of their own.
set_target_properties(plugin_petsc PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
# PETSc's macros store __FILE__, and an installed plugin should not name the checkout.
target_compile_options(plugin_petsc PRIVATE -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
target_compile_definitions(plugin_petsc PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
target_link_libraries(plugin_petsc PRIVATE ${METIS_LIBRARY} PkgConfig::PETSc MPI::MPI_C)
