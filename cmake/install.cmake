include(CMakePackageConfigHelpers)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/lrpcsim)
install(TARGETS lrpcsim_coding EXPORT lrpcsim-targets)
install(DIRECTORY lib/include/ TYPE INCLUDE)
install(EXPORT lrpcsim-targets NAMESPACE lrpcsim:: DESTINATION ${config_dir})
write_basic_package_version_file(lrpcsim-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/lrpcsim-config.cmake ${PROJECT_BINARY_DIR}/lrpcsim-config-version.cmake DESTINATION ${config_dir})

if(NOT LRPCSIM_APP)
    return()
endif()

# The program writes its own manual page and completion, so they cannot fall behind it.
add_custom_command(OUTPUT lrpcsim.1 lrpcsim.bash DEPENDS lrpcsim
    COMMAND lrpcsim help --man > lrpcsim.1
    COMMAND lrpcsim help --bash-completion > lrpcsim.bash)
add_custom_target(lrpcsim_manual ALL DEPENDS lrpcsim.1 lrpcsim.bash)
install(TARGETS lrpcsim)
install(DIRECTORY scenarios DESTINATION ${CMAKE_INSTALL_DATADIR}/lrpcsim)
install(FILES README.md CONTRIBUTING.md TYPE DOC)
install(DIRECTORY docs examples TYPE DOC)
install(FILES ${PROJECT_BINARY_DIR}/lrpcsim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/lrpcsim.bash RENAME lrpcsim DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The lrpcsim maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Compares LRPC-coded network coding with uncoded mixing and routing, and explains every decoding.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Only for linking to the coding library, and for running on several machines.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libhwy-dev, openmpi-bin")
if(LRPCSIM_PYTHON)
    # A package of its own, so that the program does not need Python.
    set(CPACK_DEB_COMPONENT_INSTALL ON)
    set(CPACK_COMPONENTS_ALL Unspecified python)
    set(CPACK_DEBIAN_UNSPECIFIED_PACKAGE_NAME lrpcsim)
    set(CPACK_DEBIAN_PYTHON_PACKAGE_NAME python3-lrpcsim)
    set(CPACK_DEBIAN_PYTHON_PACKAGE_SECTION python)
    set(CPACK_DEBIAN_PYTHON_PACKAGE_SUGGESTS "python3-matplotlib, python3-networkx, python3-pandas")
    math(EXPR next_minor "${LRPCSIM_PYTHON_MINOR} + 1")
    set(CPACK_DEBIAN_PYTHON_PACKAGE_DEPENDS "python3 (>= 3.${LRPCSIM_PYTHON_MINOR}), python3 (<< 3.${next_minor}), python3-numpy")
endif()
include(CPack)
