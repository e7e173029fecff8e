# find_package(thermovem) gives the library thermovem::thermovem, the program thermovem::command
# and the function thermovem_add_plugin.
include(${CMAKE_CURRENT_LIST_DIR}/thermovem-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/add_plugin.cmake)
