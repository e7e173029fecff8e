# A relocatable installation, its CMake package and the Debian package.
include(CMakePackageConfigHelpers)
include(${CMAKE_CURRENT_LIST_DIR}/templates.cmake)

add_executable(thermovem::command ALIAS thermovem_command)
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set(run_path "$ORIGIN/${bin_to_lib}" "$ORIGIN/../lib")
list(REMOVE_DUPLICATES run_path)
set_target_properties(thermovem_command PROPERTIES EXPORT_NAME command INSTALL_RPATH "${run_path}")

# One run path serves the build tree and the installation. CMake pads a path that it must rewrite
# with an empty entry, for which the system would load libraries from the working directory.
get_target_property(builtin_plugins thermovem_plugins MANUALLY_ADDED_DEPENDENCIES)
set_target_properties(thermovem thermovem_command ${builtin_plugins} PROPERTIES
  BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)

install(TARGETS thermovem thermovem_command EXPORT thermovem)
install(DIRECTORY framework/include/ TYPE INCLUDE)
install(DIRECTORY cases examples DESTINATION ${CMAKE_INSTALL_DATADIR}/thermovem OPTIONAL
        REGEX "/(build|results|__pycache__|[^/]*-results)$" EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES README.md CHANGELOG.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)

# The build tree holds the package too, so a plugin can be built without installing anything.
set(built_package ${PROJECT_BINARY_DIR}/lib/cmake/thermovem)
set(installed_package ${CMAKE_INSTALL_LIBDIR}/cmake/thermovem)
write_basic_package_version_file(${built_package}/thermovem-config-version.cmake
                                 COMPATIBILITY SameMajorVersion)
foreach(file thermovem-config.cmake add_plugin.cmake)
  configure_file(cmake/${file} ${built_package}/${file} COPYONLY)
endforeach()
export(EXPORT thermovem NAMESPACE thermovem:: FILE ${built_package}/thermovem-targets.cmake)
# A parent project with no build type installs no configuration, which would leave out the file that
# says where the library lies.
install(CODE "set(thermovem_parents_config \"\${CMAKE_INSTALL_CONFIG_NAME}\")
  if(NOT CMAKE_INSTALL_CONFIG_NAME)
    set(CMAKE_INSTALL_CONFIG_NAME ${CMAKE_BUILD_TYPE})
  endif()")
install(EXPORT thermovem NAMESPACE thermovem:: FILE thermovem-targets.cmake
        DESTINATION ${installed_package})
install(CODE "set(CMAKE_INSTALL_CONFIG_NAME \"\${thermovem_parents_config}\")")
install(FILES cmake/thermovem-config.cmake cmake/add_plugin.cmake
              ${built_package}/thermovem-config-version.cmake
        DESTINATION ${installed_package})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The thermovem project")
  set(CPACK_PACKAGE_DESCRIPTION "Solves incompressible flow coupled to heat with the \
divergence-free\nVirtual Element Method. Equations and material laws are run-time plugins.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # UMFPACK accepts any BLAS, and is several times slower on the reference one.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libopenblas0-pthread | libopenblas0")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++")
  include(CPack)
endif()
