# One program serves the kernel's mesh code, the readers, the generators and the command.
file(GLOB mesh_tests CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp
     ${CMAKE_CURRENT_LIST_DIR}/../../plugins/mesh_*/*.cpp)
thermovem_add_test(mesh ${mesh_tests})
target_link_libraries(test_mesh PRIVATE nlohmann_json::nlohmann_json)
set_property(TEST mesh APPEND PROPERTY
  ENVIRONMENT "LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_LIST_DIR}/leaks.supp")
