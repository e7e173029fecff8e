# The Python module, against the command, exact solutions, meshio and VTK.
if(NOT THERMOVEM_PYTHON_MODULE)
  return()
endif()
add_test(NAME python
  COMMAND ${THERMOVEM_PYTHON} -B -m unittest discover --start-directory ${here} --pattern *_test.py)
set_property(TEST python PROPERTY ENVIRONMENT_MODIFICATION
  PYTHONPATH=path_list_prepend:${PROJECT_BINARY_DIR}/python)
