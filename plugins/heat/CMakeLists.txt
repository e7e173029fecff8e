thermovem_add_builtin(heat heat.cpp)
