thermovem_add_builtin_physics(heat *.cpp)
