set(here ${CMAKE_CURRENT_LIST_DIR})
thermovem_add_test(simulation ${here}/boundaries.cpp ${here}/quantities.cpp ${here}/refusals.cpp ${here}/restart.cpp)
