thermovem_add_test(plugin *.cpp)

# Real libraries, each with a fault, in tests/libraries of the build folder.
function(add_faulty_library name source)
  add_library(${name} MODULE ${source})
  target_link_libraries(${name} PRIVATE thermovem::thermovem)
  target_compile_options(${name} PRIVATE -O0 ${ARGN})
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/libraries)
  add_dependencies(test_plugin ${name})
endfunction()

foreach(name faulty_law faulty_physics no_entry other_version unresolved)
  add_faulty_library(${name} ${here}/libraries/${name}.cpp)
endforeach()
add_faulty_library(debug_containers ${PROJECT_SOURCE_DIR}/plugins/viscosity/constant.cpp
                   -D_GLIBCXX_DEBUG)
add_faulty_library(old_strings ${PROJECT_SOURCE_DIR}/plugins/viscosity/polynomial.cpp
                   -D_GLIBCXX_USE_CXX11_ABI=0)
