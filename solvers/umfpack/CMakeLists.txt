find_path(SUITESPARSE_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_library(SUITESPARSE_CONFIG_LIBRARY suitesparseconfig REQUIRED)

# The tests link this too.
add_library(sparse_factorisations STATIC best.cpp cholesky.cpp halves.cpp lu.cpp)
set_target_properties(sparse_factorisations PROPERTIES
  POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(sparse_factorisations SYSTEM PUBLIC ${SUITESPARSE_INCLUDE_DIR})
target_link_libraries(sparse_factorisations PRIVATE
  thermovem::thermovem ${UMFPACK_LIBRARY} ${CHOLMOD_LIBRARY} Eigen3::Eigen OpenMP::OpenMP_CXX)

thermovem_add_builtin(umfpack umfpack.cpp)
target_link_libraries(plugin_umfpack PRIVATE
  sparse_factorisations ${SUITESPARSE_CONFIG_LIBRARY} OpenMP::OpenMP_CXX)
