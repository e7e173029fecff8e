find_package(Boost 1.74 REQUIRED COMPONENTS unit_test_framework)

add_library(test_support STATIC support/cases.cpp support/main.cpp support/support.cpp)
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC thermovem Boost::unit_test_framework fmt::fmt)
set_source_files_properties(support/support.cpp PROPERTIES COMPILE_DEFINITIONS
  "SOURCE_FOLDER=\"${PROJECT_SOURCE_DIR}\";BUILD_FOLDER=\"${PROJECT_BINARY_DIR}\"")
# The tests' own code does little work, and compiles three times as fast like this.
target_compile_options(test_support PUBLIC -O0)

# thermovem_add_test(NAME SOURCE...) builds the Boost.Test program test_NAME.
function(thermovem_add_test name)
  add_executable(test_${name} ${ARGN})
  target_link_libraries(test_${name} PRIVATE test_support)
  add_dependencies(test_${name} thermovem_command thermovem_plugins)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endfunction()

# Each folder lists its tests in a tests.cmake.
file(GLOB_RECURSE lists CONFIGURE_DEPENDS tests.cmake)
foreach(list ${lists})
  include(${list})
endforeach()
