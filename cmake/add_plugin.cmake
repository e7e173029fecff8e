# thermovem_add_plugin(NAME SOURCE...) builds NAME.so in the current build folder, as the target NAME.
function(thermovem_add_plugin name)
  set(sources ${ARGN})
  list(REMOVE_ITEM sources SOURCES)
  add_library(${name} MODULE ${sources})
  target_link_libraries(${name} PRIVATE thermovem::thermovem)
  set_target_properties(${name} PROPERTIES
    PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  # A plugin runs at every quadrature point, so it is optimised unless a build type says otherwise.
  target_compile_options(${name} PRIVATE $<$<CONFIG:>:-O3> -fno-math-errno -fno-trapping-math)
  # Report a missing definition now, not at load time. Sanitizers leave theirs to the program.
  if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    target_link_options(${name} PRIVATE LINKER:--no-undefined)
  endif()
endfunction()
