# Compiles the files of templates/ into the command, for `thermovem new-plugin`.
set(entries "")
foreach(file CMakeLists.txt law/plugin.cpp law/case.toml physics/plugin.cpp physics/case.toml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS templates/${file})
  file(READ ${PROJECT_SOURCE_DIR}/templates/${file} text)
  string(APPEND entries "{\"${file}\", R\"template(${text})template\"},\n")
endforeach()
file(CONFIGURE OUTPUT generated/templates.inc CONTENT "@entries@" @ONLY)
target_include_directories(thermovem_command PRIVATE ${PROJECT_BINARY_DIR}/generated)
