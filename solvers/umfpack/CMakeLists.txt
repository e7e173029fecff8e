find_path(SUITESPARSE_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(SUITESPARSE_CONFIG_LIBRARY suitesparseconfig REQUIRED)
thermovem_require_version(${SUITESPARSE_INCLUDE_DIR}/umfpack.h
  UMFPACK_MAIN_VERSION UMFPACK_SUB_VERSION 5.7)

# The tests link this too.
file(GLOB factorisations CONFIGURE_DEPENDS *.cpp)
list(FILTER factorisations EXCLUDE REGEX "/umfpack.cpp$")
thermovem_add_plugin_code(sparse_factorisations STATIC ${factorisations})
target_include_directories(sparse_factorisations SYSTEM PUBLIC ${SUITESPARSE_INCLUDE_DIR})
target_link_libraries(sparse_factorisations PRIVATE
  ${UMFPACK_LIBRARY} ${CHOLMOD_LIBRARY} Eigen3::Eigen openmp_runtime)

thermovem_add_builtin(umfpack umfpack.cpp)
target_link_libraries(plugin_umfpack PRIVATE
  sparse_factorisations ${SUITESPARSE_CONFIG_LIBRARY} openmp_runtime)
