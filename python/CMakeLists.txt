# The Python package. It is whole in build/python, and a wheel holds it with an installation of the
# library, the plugins and the command inside.

# The system's Python has the distribution's packages, which one earlier on the path may lack.
find_program(THERMOVEM_PYTHON python3 HINTS /usr/bin REQUIRED)
set(Python_EXECUTABLE ${THERMOVEM_PYTHON})
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
set(PYBIND11_NOPYTHON ON) # Only its headers are used, so it need not look for an interpreter.
find_package(pybind11 2.10 REQUIRED CONFIG)

set(package ${PROJECT_BINARY_DIR}/python/thermovem)
file(GLOB sources CONFIGURE_DEPENDS native/*.cpp)
Python_add_library(thermovem_python MODULE WITH_SOABI ${sources})
thermovem_speed_up(thermovem_python)
target_include_directories(thermovem_python PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(thermovem_python PRIVATE
  thermovem pybind11::pybind11_headers fmt::fmt openmp_runtime ${CMAKE_DL_LIBS})
set_target_properties(thermovem_python PROPERTIES
  OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package} CXX_VISIBILITY_PRESET hidden
  INSTALL_RPATH "$ORIGIN/lib" BUILD_WITH_INSTALL_RPATH ON)
add_dependencies(thermovem_python thermovem_command thermovem_plugins)

# Links give the build tree the layout of the wheel, and show an edited script at once.
file(MAKE_DIRECTORY ${package})
file(GLOB scripts CONFIGURE_DEPENDS thermovem/*.py thermovem/*.pyi thermovem/py.typed)
foreach(target ${scripts} ${PROJECT_BINARY_DIR}/bin ${PROJECT_BINARY_DIR}/lib)
  cmake_path(GET target FILENAME name)
  file(RELATIVE_PATH way ${package} ${target})
  file(CREATE_LINK ${way} ${package}/${name} SYMBOLIC)
endforeach()

if(THERMOVEM_WHEEL)
  # A wheel cannot hold links, so the library has only the name by which it is loaded.
  get_target_property(soversion thermovem SOVERSION)
  set_target_properties(thermovem PROPERTIES VERSION ${soversion})
  install(TARGETS thermovem_python LIBRARY DESTINATION .)
endif()
