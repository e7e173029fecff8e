# The C++ files of a folder form one Boost.Test program, which is named after the folder.
# A folder that needs anything else says so in a tests.cmake.
find_package(Boost 1.74 REQUIRED COMPONENTS unit_test_framework)
# The system's Python has the distribution's packages, which one earlier on the path may lack.
find_program(THERMOVEM_PYTHON python3 HINTS /usr/bin)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC thermovem Boost::unit_test_framework fmt::fmt)
# The tests' own code does little work, and compiles three times as fast like this.
target_compile_options(test_support PUBLIC -O0)
target_precompile_headers(test_support PRIVATE
  ${thermovem_standard_headers} <filesystem> <fstream> <random> <boost/test/unit_test.hpp>)
set_source_files_properties(support/support.cpp PROPERTIES COMPILE_DEFINITIONS
  "SOURCE_FOLDER=\"${PROJECT_SOURCE_DIR}\";BUILD_FOLDER=\"${PROJECT_BINARY_DIR}\"")

# thermovem_add_test(NAME PATTERN...) builds the program test_NAME from the files that match,
# counted from the folder `here`, and that no earlier program has taken.
function(thermovem_add_test name)
  list(TRANSFORM ARGN PREPEND ${here}/)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
  get_directory_property(taken TAKEN_SOURCES)
  list(REMOVE_ITEM sources ${taken})
  if(NOT sources)
    return()
  endif()
  set_property(DIRECTORY APPEND PROPERTY TAKEN_SOURCES ${sources})
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE test_support)
  target_precompile_headers(test_${name} REUSE_FROM test_support)
  add_dependencies(test_${name} thermovem_command thermovem_plugins)
  add_test(NAME ${name} COMMAND test_${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endfunction()

file(GLOB_RECURSE lists CONFIGURE_DEPENDS tests.cmake)
foreach(list ${lists})
  cmake_path(GET list PARENT_PATH here)
  include(${list})
endforeach()

# These folders hold code that tests use, and no Boost.Test program.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^(fuzz|support|release/frozen)/|/libraries/")
list(TRANSFORM sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder ${folders})
  cmake_path(GET folder FILENAME name)
  if(TARGET test_${name})
    string(MAKE_C_IDENTIFIER ${folder} name)
  endif()
  set(here ${CMAKE_CURRENT_SOURCE_DIR}/${folder})
  thermovem_add_test(${name} *.cpp)
endforeach()
