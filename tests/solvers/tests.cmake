set(here ${CMAKE_CURRENT_LIST_DIR})
thermovem_add_test(solvers
  ${here}/couplings.cpp ${here}/formulations.cpp ${here}/gmres.cpp ${here}/time.cpp)
thermovem_add_test(verification ${here}/convergence.cpp ${here}/benchmarks.cpp)
set_tests_properties(verification PROPERTIES LABELS slow)
target_compile_options(test_solvers PRIVATE -fopenmp-simd)
