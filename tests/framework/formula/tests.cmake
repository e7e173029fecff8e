thermovem_add_test(formula ${CMAKE_CURRENT_LIST_DIR}/language.cpp ${CMAKE_CURRENT_LIST_DIR}/graph.cpp)
