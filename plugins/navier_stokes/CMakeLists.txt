thermovem_add_builtin_physics(navier_stokes *.cpp)
