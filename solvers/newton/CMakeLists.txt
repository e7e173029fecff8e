thermovem_add_builtin(newton *.cpp)
