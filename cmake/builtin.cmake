# The plugins that ship with thermovem. They see the public headers only.

include(${CMAKE_CURRENT_LIST_DIR}/add_plugin.cmake)
add_custom_target(thermovem_plugins ALL)

# thermovem_add_plugin_code(TARGET TYPE PATTERN...) builds a library of that CMake type from the
# files that match. Several plugins share code through a STATIC one.
function(thermovem_add_plugin_code target type)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_library(${target} ${type} ${sources})
  target_link_libraries(${target} PRIVATE thermovem::thermovem fmt::fmt)
  set_target_properties(${target} PROPERTIES CXX_VISIBILITY_PRESET hidden)
  thermovem_speed_up(${target})
endfunction()

# thermovem_add_builtin(NAME PATTERN...) builds lib/thermovem/NAME.so as the target plugin_NAME.
function(thermovem_add_builtin name)
  thermovem_add_plugin_code(plugin_${name} MODULE ${ARGN})
  set_target_properties(plugin_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/thermovem INSTALL_RPATH "$ORIGIN/..")
  add_dependencies(thermovem_plugins plugin_${name})
  install(TARGETS plugin_${name} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/thermovem)
endfunction()

# The same for a physics, which is also built for three dimensions, as NAME.3d.so.
function(thermovem_add_builtin_physics name)
  thermovem_add_builtin(${name} ${ARGN})
  thermovem_add_builtin(${name}.3d ${ARGN})
  target_compile_definitions(plugin_${name}.3d PRIVATE THERMOVEM_DIMENSION=3)
  thermovem_unswitch_loops(plugin_${name})
  thermovem_unswitch_loops(plugin_${name}.3d)
endfunction()
