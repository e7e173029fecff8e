thermovem_add_test(viscosity ${CMAKE_CURRENT_LIST_DIR}/laws.cpp ${CMAKE_CURRENT_LIST_DIR}/table.cpp)
