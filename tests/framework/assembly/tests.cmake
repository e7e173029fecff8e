thermovem_add_test(assembly ${CMAKE_CURRENT_LIST_DIR}/matrix.cpp ${CMAKE_CURRENT_LIST_DIR}/numbering.cpp)
