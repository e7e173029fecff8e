# The plugins that ship with thermovem. They see the public headers only.

add_custom_target(thermovem_plugins ALL)

# thermovem_add_builtin(NAME SOURCE...) builds lib/thermovem/NAME.so as the target plugin_NAME.
function(thermovem_add_builtin name)
  add_library(plugin_${name} MODULE ${ARGN})
  target_link_libraries(plugin_${name} PRIVATE thermovem::thermovem fmt::fmt)
  set_target_properties(plugin_${name} PROPERTIES
    PREFIX "" OUTPUT_NAME ${name} CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/thermovem INSTALL_RPATH "$ORIGIN/..")
  add_dependencies(thermovem_plugins plugin_${name})
  install(TARGETS plugin_${name} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/thermovem)
endfunction()

# Adds every folder directly inside the given ones that has a CMakeLists.txt.
function(thermovem_add_folders)
  foreach(parent ${ARGN})
    file(GLOB lists CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/${parent}/*/CMakeLists.txt)
    foreach(list ${lists})
      cmake_path(GET list PARENT_PATH folder)
      cmake_path(NORMAL_PATH folder)
      add_subdirectory(${folder})
    endforeach()
  endforeach()
endfunction()
