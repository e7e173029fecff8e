cmake_minimum_required(VERSION 3.22)
project(thermovem VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Incompressible flow and heat on polygonal and polyhedral meshes")

option(THERMOVEM_NATIVE "Build for this machine's CPU" OFF)
option(THERMOVEM_WERROR "Treat warnings as errors" OFF)
option(THERMOVEM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(THERMOVEM_SANITIZE_THREADS "Build with ThreadSanitizer" OFF)
option(THERMOVEM_PETSC "Build the PETSc plugin, for runs under MPI" OFF)
option(THERMOVEM_HYPRE "Use hypre's multigrid for large cases in 3D, if it is found" ON)
option(THERMOVEM_PYTHON_MODULE "Build the Python module" OFF)
option(THERMOVEM_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(THERMOVEM_UNITY "Compile the files of each folder as one unit" ON)

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/dependencies.cmake)
include(cmake/build_speed.cmake)
include(cmake/builtin.cmake)

# One library holds every layer below the plugins. A folder with a CMakeLists.txt holds plugins.
file(GLOB plugin_folders CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     plugins/*/CMakeLists.txt solvers/*/CMakeLists.txt)
list(TRANSFORM plugin_folders REPLACE "/CMakeLists.txt$" "")
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
     framework/*.cpp spaces/*.cpp solvers/*.cpp simulation/*.cpp)
foreach(folder ${plugin_folders})
  list(FILTER library_sources EXCLUDE REGEX "^${folder}/")
endforeach()
add_library(thermovem SHARED ${library_sources})
thermovem_speed_up(thermovem)
add_library(thermovem::thermovem ALIAS thermovem)
target_compile_features(thermovem PUBLIC cxx_std_20)
target_include_directories(thermovem
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/framework/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(thermovem PRIVATE
  Boost::filesystem Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json openmp_runtime
  PkgConfig::muparser Spectra::Spectra TBB::tbb tomlplusplus::tomlplusplus ZLIB::ZLIB ${CMAKE_DL_LIBS})
target_compile_options(thermovem PRIVATE -fno-semantic-interposition)
target_link_options(thermovem PRIVATE LINKER:-Bsymbolic-functions
  LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/hidden_symbols.map)
set_target_properties(thermovem PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION 1
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
target_compile_definitions(thermovem PRIVATE THERMOVEM_VERSION="${PROJECT_VERSION}")

file(GLOB_RECURSE app_sources CONFIGURE_DEPENDS app/*.cpp)
add_executable(thermovem_command ${app_sources})
thermovem_speed_up(thermovem_command)
target_include_directories(thermovem_command PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(thermovem_command PRIVATE
  thermovem Boost::program_options fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(thermovem_command PROPERTIES
  OUTPUT_NAME thermovem RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

foreach(folder ${plugin_folders})
  add_subdirectory(${folder})
endforeach()
include(cmake/install.cmake OPTIONAL)

if(THERMOVEM_PYTHON_MODULE)
  add_subdirectory(python)
endif()
if(THERMOVEM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
