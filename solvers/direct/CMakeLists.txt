find_path(SUITESPARSE_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(SUITESPARSE_CONFIG_LIBRARY suitesparseconfig REQUIRED)
thermovem_require_version(${SUITESPARSE_INCLUDE_DIR}/umfpack.h
  UMFPACK_MAIN_VERSION UMFPACK_SUB_VERSION 5.7)

# MUMPS's sequential build, in single and in double precision. It needs no MPI.
find_path(MUMPS_INCLUDE_DIR dmumps_c.h PATH_SUFFIXES MUMPS mumps REQUIRED)
find_library(SMUMPS_LIBRARY smumps_seq REQUIRED)
find_library(DMUMPS_LIBRARY dmumps_seq REQUIRED)

thermovem_add_plugin_code(direct_support STATIC blas.cpp scaling.cpp)
target_link_libraries(direct_support PRIVATE openmp_runtime)

# The tests link these two as well.
thermovem_add_plugin_code(sparse_factorisations STATIC
  best.cpp cholesky.cpp dissection.cpp lu.cpp parts.cpp)
target_include_directories(sparse_factorisations SYSTEM PUBLIC ${SUITESPARSE_INCLUDE_DIR})
target_link_libraries(sparse_factorisations PRIVATE
  direct_support ${UMFPACK_LIBRARY} ${CHOLMOD_LIBRARY} ${SUITESPARSE_CONFIG_LIBRARY}
  Eigen3::Eigen openmp_runtime)
thermovem_add_plugin_code(multifrontal STATIC multifrontal.cpp)
target_include_directories(multifrontal SYSTEM PRIVATE ${MUMPS_INCLUDE_DIR})
target_link_libraries(multifrontal PRIVATE direct_support ${SMUMPS_LIBRARY} ${DMUMPS_LIBRARY})

thermovem_add_builtin(umfpack umfpack.cpp)
target_link_libraries(plugin_umfpack PRIVATE
  sparse_factorisations direct_support ${SUITESPARSE_CONFIG_LIBRARY})
thermovem_add_builtin(mumps mumps.cpp one_column.cpp)
target_link_libraries(plugin_mumps PRIVATE multifrontal direct_support ${CMAKE_DL_LIBS})
