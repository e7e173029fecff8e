cmake_minimum_required(VERSION 3.22)
project(thermovem VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Incompressible flow and heat on polygonal meshes")

option(THERMOVEM_NATIVE "Build for this machine's CPU" OFF)
option(THERMOVEM_WERROR "Treat warnings as errors" OFF)
option(THERMOVEM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(THERMOVEM_PETSC "Build the PETSc plugin, for runs under MPI" OFF)
option(THERMOVEM_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)
include(cmake/compiler.cmake)
include(cmake/builtin.cmake)

find_package(Boost 1.74 REQUIRED COMPONENTS filesystem program_options)
find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS CXX)
find_package(PkgConfig REQUIRED)
find_package(TBB REQUIRED)
find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(muparser REQUIRED IMPORTED_TARGET muparser)

# One library holds every layer below the plugins. Folders of solvers/ are plugins themselves.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS framework/*.cpp spaces/*.cpp simulation/*.cpp)
file(GLOB solver_sources CONFIGURE_DEPENDS solvers/*.cpp solvers/linear/*.cpp)
add_library(thermovem SHARED ${library_sources} ${solver_sources})
add_library(thermovem::thermovem ALIAS thermovem)
target_compile_features(thermovem PUBLIC cxx_std_20)
target_include_directories(thermovem
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/framework/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(thermovem PRIVATE
  Boost::filesystem Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json OpenMP::OpenMP_CXX
  PkgConfig::muparser TBB::tbb tomlplusplus::tomlplusplus ZLIB::ZLIB ${CMAKE_DL_LIBS})
target_compile_options(thermovem PRIVATE -fno-semantic-interposition)
target_link_options(thermovem PRIVATE LINKER:-Bsymbolic-functions)
set_target_properties(thermovem PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION 1 VISIBILITY_INLINES_HIDDEN ON
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set_source_files_properties(simulation/version.cpp PROPERTIES
  COMPILE_DEFINITIONS THERMOVEM_VERSION="${PROJECT_VERSION}")

file(GLOB_RECURSE app_sources CONFIGURE_DEPENDS app/*.cpp)
add_executable(thermovem_command ${app_sources})
target_include_directories(thermovem_command PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(thermovem_command PRIVATE
  thermovem Boost::program_options fmt::fmt nlohmann_json::nlohmann_json)
set_target_properties(thermovem_command PROPERTIES
  OUTPUT_NAME thermovem RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

thermovem_add_folders(plugins solvers)
include(cmake/install.cmake OPTIONAL)

if(THERMOVEM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
