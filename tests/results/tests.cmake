# The run and study commands and the writers, from outside, with other programs as the readers.
thermovem_add_test(extrapolation
  ${CMAKE_CURRENT_LIST_DIR}/extrapolation_test.cpp ${PROJECT_SOURCE_DIR}/app/study/extrapolation.cpp)

# The system's Python has the distribution's packages, which one earlier on the path may lack.
find_program(THERMOVEM_PYTHON python3 HINTS /usr/bin)
foreach(name run study unsteady writers)
  add_test(NAME results_${name}
    COMMAND ${THERMOVEM_PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/${name}_test.py)
  set_tests_properties(results_${name} PROPERTIES
    ENVIRONMENT "THERMOVEM=$<TARGET_FILE:thermovem_command>;OMP_WAIT_POLICY=passive")
endforeach()
