thermovem_add_builtin(navier_stokes *.cpp)
