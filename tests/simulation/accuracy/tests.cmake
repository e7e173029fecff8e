# A physics from outside the project, which has no code for adjoints or estimates.
add_library(outside_species MODULE ${PROJECT_SOURCE_DIR}/examples/species.cpp)
target_link_libraries(outside_species PRIVATE thermovem::thermovem)
target_compile_options(outside_species PRIVATE -O0)
set_target_properties(outside_species PROPERTIES
  PREFIX "" OUTPUT_NAME species LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/species)
thermovem_add_test(accuracy *.cpp)
add_dependencies(test_accuracy outside_species)
