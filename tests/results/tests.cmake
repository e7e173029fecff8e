# The run and study commands and the writers, from outside, with other programs as the readers.
thermovem_add_test(extrapolation
  ${CMAKE_CURRENT_LIST_DIR}/extrapolation_test.cpp ${PROJECT_SOURCE_DIR}/app/study/extrapolation.cpp)

add_library(faulty_writer MODULE ${CMAKE_CURRENT_LIST_DIR}/faulty_writer.cpp)
target_link_libraries(faulty_writer PRIVATE thermovem::thermovem)
set_target_properties(faulty_writer PROPERTIES
  PREFIX "" OUTPUT_NAME faulty LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/writers)

# The system's Python has the distribution's packages, which one earlier on the path may lack.
find_program(THERMOVEM_PYTHON python3 HINTS /usr/bin)
set(scripts run study unsteady writers)
if(THERMOVEM_PETSC)
  list(APPEND scripts parallel)
endif()
foreach(name ${scripts})
  add_test(NAME results_${name}
    COMMAND ${THERMOVEM_PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/${name}_test.py)
  set_property(TEST results_${name} PROPERTY ENVIRONMENT
    THERMOVEM=$<TARGET_FILE:thermovem_command> FAULTY_WRITER_FOLDER=$<TARGET_FILE_DIR:faulty_writer>)
endforeach()
