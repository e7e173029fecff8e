# Sets RESULT to whether one of the sources exports a physics for both dimensions.
function(thermovem_serves_3d result)
  set(${result} FALSE PARENT_SCOPE)
  foreach(source ${ARGN})
    get_filename_component(source ${source} ABSOLUTE)
    if(EXISTS ${source})
      file(STRINGS ${source} exports REGEX "^[ \t]*THERMOVEM_PHYSICS(_2D_3D)?[ \t]*\\(")
      if(exports)
        # A change of the macro must bring the second library, or take it away.
        set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
      endif()
      if(exports MATCHES "_2D_3D")
        set(${result} TRUE PARENT_SCOPE)
      endif()
    endif()
  endforeach()
endfunction()

# thermovem_add_plugin(NAME SOURCE...) builds NAME.so in the current build folder, as the target NAME.
# A physics for both dimensions also gets NAME.3d.so beside it, as the target NAME_3d, which takes
# whatever libraries, options and folders are given to NAME.
function(thermovem_add_plugin name)
  set(sources ${ARGN})
  list(REMOVE_ITEM sources SOURCES)
  add_library(${name} MODULE ${sources})
  target_link_libraries(${name} PRIVATE thermovem::thermovem)
  set_target_properties(${name} PROPERTIES
    PREFIX "" CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  # A plugin runs at every quadrature point, so it is optimised unless a build type says otherwise.
  target_compile_options(${name} PRIVATE $<$<CONFIG:>:-O3> -fno-math-errno -fno-trapping-math)
  thermovem_unswitch_loops(${name})
  # Report a missing definition now, not at load time. Sanitizers leave theirs to the program.
  if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    target_link_options(${name} PRIVATE LINKER:--no-undefined)
  endif()

  thermovem_serves_3d(serves_3d ${sources})
  if(serves_3d)
    add_library(${name}_3d MODULE ${sources})
    add_dependencies(${name} ${name}_3d)
    cmake_language(EVAL CODE "cmake_language(DEFER CALL thermovem_finish_3d_plugin ${name})")
  else()
    file(REMOVE ${CMAKE_CURRENT_BINARY_DIR}/${name}.3d.so)
  endif()
endfunction()

# Runs at the end of the folder, when the target NAME has all its properties.
function(thermovem_finish_3d_plugin name)
  set_target_properties(${name}_3d PROPERTIES OUTPUT_NAME ${name} SUFFIX .3d.so)
  foreach(property SOURCES LINK_LIBRARIES LINK_OPTIONS LINK_DIRECTORIES COMPILE_DEFINITIONS
          COMPILE_FEATURES COMPILE_OPTIONS INCLUDE_DIRECTORIES CXX_STANDARD CXX_VISIBILITY_PRESET
          VISIBILITY_INLINES_HIDDEN PREFIX OUTPUT_NAME LIBRARY_OUTPUT_DIRECTORY INSTALL_RPATH)
    get_property(is_set TARGET ${name} PROPERTY ${property} SET)
    if(is_set)
      get_property(value TARGET ${name} PROPERTY ${property})
      set_property(TARGET ${name}_3d PROPERTY ${property} "${value}")
    endif()
  endforeach()
  target_compile_definitions(${name}_3d PRIVATE THERMOVEM_DIMENSION=3)
endfunction()

# A physics may branch on a setting at each point. GCC vectorises its loop only after moving that
# branch out, which by default it does for loops of at most 50 instructions.
function(thermovem_unswitch_loops target)
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:--param=max-unswitch-insns=5000>)
endfunction()
