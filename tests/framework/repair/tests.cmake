# One program serves the kernel's mesh code, the readers, the generators and the command.
thermovem_add_test(mesh *.cpp ../../plugins/mesh_*/*.cpp)
target_link_libraries(test_mesh PRIVATE nlohmann_json::nlohmann_json)
set_property(TEST mesh APPEND PROPERTY
  ENVIRONMENT "LSAN_OPTIONS=suppressions=${here}/leaks.supp")
