thermovem_add_test(output
  ${CMAKE_CURRENT_LIST_DIR}/folder_test.cpp ${CMAKE_CURRENT_LIST_DIR}/history_test.cpp)
