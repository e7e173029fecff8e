# What was written against release 0.1.0 keeps working. frozen/ holds that release's public headers,
# plugins and cases, and files that it stored. Nothing in there may change.
set(frozen ${here}/frozen)

# The present library with the release's headers.
add_library(release_interface INTERFACE)
target_include_directories(release_interface INTERFACE ${frozen}/include)
target_link_libraries(release_interface INTERFACE $<LINK_ONLY:thermovem>)

add_library(present_interface ALIAS thermovem)

function(add_release_target target interface)
  target_link_libraries(${target} PRIVATE ${interface})
  target_compile_options(${target} PRIVATE -O0)
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/release
    RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/release)
endfunction()

file(GLOB plugins CONFIGURE_DEPENDS ${frozen}/plugins/*.cpp)
foreach(source ${plugins})
  cmake_path(GET source STEM name)
  add_library(frozen_${name} MODULE ${source})
  add_release_target(frozen_${name} release_interface)
  set_target_properties(frozen_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name})
endforeach()

# The release's linear solver for MPI, which knows only whole vectors. The test "mpi" runs it.
if(THERMOVEM_PETSC)
  find_package(MPI REQUIRED COMPONENTS C)
  pkg_check_modules(PETSc REQUIRED IMPORTED_TARGET PETSc)
  add_library(frozen_petsc MODULE ${frozen}/petsc/petsc.cpp ${frozen}/petsc/mpi_team.cpp)
  add_release_target(frozen_petsc release_interface)
  set_target_properties(frozen_petsc PROPERTIES PREFIX "" OUTPUT_NAME release_petsc)
  target_compile_definitions(frozen_petsc PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(frozen_petsc PRIVATE ${METIS_LIBRARY} PkgConfig::PETSc MPI::MPI_C)
endif()

add_executable(frozen_embed ${frozen}/embed.cpp)
add_release_target(frozen_embed release_interface)

# Their sources say `using namespace thermovem`, so a new public name could clash with one of theirs.
add_library(frozen_sources OBJECT ${frozen}/templates/physics.cpp ${frozen}/templates/law.cpp
  ${frozen}/embed.cpp)
add_release_target(frozen_sources present_interface)

foreach(version release present)
  add_executable(${version}_layout ${here}/layout.cpp)
  add_release_target(${version}_layout ${version}_interface)
endforeach()
set_property(DIRECTORY APPEND PROPERTY TAKEN_SOURCES release/layout.cpp)

foreach(name binaries files)
  add_test(NAME release_${name} COMMAND ${THERMOVEM_PYTHON} -B ${here}/${name}_test.py)
  set_property(TEST release_${name} PROPERTY ENVIRONMENT PYTHONPATH=${here}/../results
    THERMOVEM=$<TARGET_FILE:thermovem_command> RELEASE_BINARIES=$<TARGET_FILE_DIR:frozen_embed>)
endforeach()
