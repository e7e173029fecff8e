thermovem_add_builtin(fixed_point *.cpp)
