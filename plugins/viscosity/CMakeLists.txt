foreach(law arrhenius bingham carreau_yasuda constant exponential polynomial power_law sutherland
            vogel)
  thermovem_add_builtin(${law} ${law}.cpp)
endforeach()

thermovem_add_builtin(table table.cpp csv_*.cpp)
target_link_libraries(plugin_table PRIVATE Boost::headers)
