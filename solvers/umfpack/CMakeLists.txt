find_path(SUITESPARSE_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)

thermovem_add_builtin(umfpack umfpack.cpp lu.cpp cholesky.cpp)
target_include_directories(plugin_umfpack SYSTEM PRIVATE ${SUITESPARSE_INCLUDE_DIR})
target_link_libraries(plugin_umfpack PRIVATE ${UMFPACK_LIBRARY} ${CHOLMOD_LIBRARY} OpenMP::OpenMP_CXX)
