thermovem_add_builtin(heat *.cpp)
