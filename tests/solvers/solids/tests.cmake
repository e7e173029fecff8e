thermovem_add_test(solid_convergence convergence.cpp benchmarks.cpp)
set_tests_properties(solid_convergence PROPERTIES LABELS slow COST 100)
