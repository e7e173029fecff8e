thermovem_add_test(case ${CMAKE_CURRENT_LIST_DIR}/case_file.cpp ${CMAKE_CURRENT_LIST_DIR}/encodings.cpp)
