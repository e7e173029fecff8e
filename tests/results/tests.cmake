# The run and study commands and the writers, from outside, with other programs as the readers.
thermovem_add_test(extrapolation *.cpp ../../app/study/extrapolation.cpp)

add_library(faulty_writer MODULE ${here}/libraries/faulty_writer.cpp)
target_link_libraries(faulty_writer PRIVATE thermovem::thermovem)
target_compile_options(faulty_writer PRIVATE -O0)
set_target_properties(faulty_writer PROPERTIES
  PREFIX "" OUTPUT_NAME faulty LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/writers)

file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${here} ${here}/*_test.py)
list(TRANSFORM scripts REPLACE "_test.py$" "")
if(NOT THERMOVEM_PETSC)
  list(REMOVE_ITEM scripts parallel)
endif()
foreach(name ${scripts})
  add_test(NAME results_${name}
    COMMAND ${THERMOVEM_PYTHON} -B ${here}/${name}_test.py)
  set_property(TEST results_${name} PROPERTY ENVIRONMENT
    THERMOVEM=$<TARGET_FILE:thermovem_command> FAULTY_WRITER_FOLDER=$<TARGET_FILE_DIR:faulty_writer>)
endforeach()
