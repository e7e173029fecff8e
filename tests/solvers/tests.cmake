thermovem_add_test(convergence convergence*.cpp)
thermovem_add_test(benchmarks benchmarks*.cpp)
set_tests_properties(convergence benchmarks PROPERTIES LABELS slow COST 100)
thermovem_add_test(threads threads*.cpp)
# Under the sanitizers these two take longer than all the others together, so they start early.
thermovem_add_test(couplings couplings.cpp stability.cpp)
thermovem_add_test(solvers *.cpp)
set_tests_properties(couplings solvers PROPERTIES COST 90)
target_link_libraries(test_solvers PRIVATE sparse_factorisations multifrontal Eigen3::Eigen)
# The library hides all that names a type of Eigen's.
target_sources(test_solvers PRIVATE
  ${PROJECT_SOURCE_DIR}/solvers/multigrid/relaxation.cpp ${PROJECT_SOURCE_DIR}/solvers/multigrid/rows.cpp)

if(THERMOVEM_PETSC)
  add_library(outside_plugin MODULE ${PROJECT_SOURCE_DIR}/examples/brinkman.cpp)
  target_link_libraries(outside_plugin PRIVATE thermovem::thermovem)
  set_target_properties(outside_plugin PROPERTIES
    PREFIX "" OUTPUT_NAME brinkman LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/outside)
  add_test(NAME mpi COMMAND ${THERMOVEM_PYTHON} -B ${here}/mpi_test.py)
  set_property(TEST mpi PROPERTY ENVIRONMENT PYTHONPATH=${here}/../results
    THERMOVEM=$<TARGET_FILE:thermovem_command>
    THERMOVEM_PLUGIN_PATH=$<TARGET_FILE_DIR:outside_plugin>:$<TARGET_FILE_DIR:frozen_petsc>)
endif()
