thermovem_add_test(spaces ${CMAKE_CURRENT_LIST_DIR}/quadrature.cpp ${CMAKE_CURRENT_LIST_DIR}/projections.cpp)
