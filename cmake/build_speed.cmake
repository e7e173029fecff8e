# Most of a file's compile time goes into the headers that it shares with its neighbours. So the
# files of a folder are compiled as one unit, and the standard headers are compiled once for all.
# A unit is a whole folder, so that a change elsewhere leaves it in ccache.
#
# Two files of one folder must therefore not define the same name in their unnamed namespaces.
# All units have one level of optimisation, since GCC takes that from the precompiled header. A
# second header for -O1 would cost about what it saved.

# Only GCC lets targets whose options differ a little share a precompiled header.
if(NOT CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON)
endif()

# <filesystem> is left out, since it brings std::quoted into every lookup of the name `quoted`.
set(thermovem_standard_headers
  <algorithm> <array> <charconv> <cmath> <deque> <functional> <map> <memory> <numeric> <optional>
  <set> <span> <sstream> <string> <unordered_map> <vector> <fmt/format.h>)
add_library(standard_headers OBJECT ${CMAKE_CURRENT_LIST_DIR}/empty.cpp)
target_link_libraries(standard_headers PRIVATE fmt::fmt)
target_precompile_headers(standard_headers PRIVATE ${thermovem_standard_headers})
set_target_properties(standard_headers PROPERTIES CXX_VISIBILITY_PRESET hidden)

# thermovem_speed_up(TARGET) applies all this to the sources that the target has so far.
function(thermovem_speed_up target)
  target_precompile_headers(${target} REUSE_FROM standard_headers)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${THERMOVEM_UNITY} UNITY_BUILD_MODE GROUP)
  # GCC takes the included files of a unit for headers, where private types would be a mistake.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY ${PROJECT_SOURCE_DIR} OUTPUT_VARIABLE file)
    cmake_path(GET file PARENT_PATH folder)
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
