thermovem_add_builtin(newton newton.cpp)
