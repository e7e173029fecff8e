foreach(law exponential polynomial)
  thermovem_add_builtin(${law} ${law}.cpp)
endforeach()
