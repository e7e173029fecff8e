# What the library and the command need. A plugin's own needs are in its folder's CMakeLists.txt.
# Where no feature is named, the version is the oldest that has been tried: Debian 12's.
set(oldest_GNU 12)
set(oldest_Clang 14)
if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS "${oldest_${CMAKE_CXX_COMPILER_ID}}")
  message(FATAL_ERROR "thermovem needs GCC ${oldest_GNU} or Clang ${oldest_Clang}, or a later one. "
    "${CMAKE_CXX_COMPILER} is version ${CMAKE_CXX_COMPILER_VERSION}; name another in CXX.")
endif()

find_package(Boost 1.74 REQUIRED COMPONENTS filesystem program_options)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt 9.1 REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(PkgConfig REQUIRED)
find_package(Spectra 1.0 REQUIRED)
find_package(TBB 2021.8 REQUIRED)
find_package(tomlplusplus 3.2 REQUIRED) # toml::path
find_package(ZLIB 1.2 REQUIRED)
pkg_check_modules(muparser REQUIRED IMPORTED_TARGET muparser>=2.3.3)

# OpenMP's library says how many threads there may be. No loop runs on its threads.
add_library(openmp_runtime INTERFACE)
target_link_libraries(openmp_runtime INTERFACE $<LINK_ONLY:OpenMP::OpenMP_CXX>)

# thermovem_require_version(HEADER MAJOR_MACRO MINOR_MACRO VERSION) is for a library that has no
# package file to tell its version.
function(thermovem_require_version header major minor needed)
  file(STRINGS ${header} lines REGEX "^#define +(${major}|${minor}) ")
  string(REGEX MATCHALL "[0-9]+" numbers "${lines}")
  list(JOIN numbers . found)
  if(found AND found VERSION_LESS needed)
    message(FATAL_ERROR "${header} is of version ${found}; thermovem needs ${needed} or later.")
  endif()
endfunction()
