find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
set(LRPCSIM_PYTHON_MINOR ${Python_VERSION_MINOR} PARENT_SCOPE)
find_package(pybind11 2.10 CONFIG REQUIRED)

# The package is put together in the build tree, where it can be imported.
set(package ${PROJECT_BINARY_DIR}/python/lrpcsim)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
pybind11_add_module(lrpcsim_python NO_EXTRAS ${sources})
lrpcsim_target(lrpcsim_python)
target_link_libraries(lrpcsim_python PRIVATE lrpcsim_app)
target_link_options(lrpcsim_python PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
target_compile_options(lrpcsim_python PRIVATE $<$<CONFIG:Release>:-O1>)
set_target_properties(lrpcsim_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package}
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

file(GLOB scripts CONFIGURE_DEPENDS lrpcsim/*.py lrpcsim/*.pyi lrpcsim/py.typed)
file(MAKE_DIRECTORY ${package})
foreach(script ${scripts})
    configure_file(${script} ${package}/ COPYONLY)
endforeach()

set(LRPCSIM_PYTHON_DIR lib/python3/dist-packages CACHE STRING "Where the Python package goes, under the prefix")
install(TARGETS lrpcsim_python DESTINATION ${LRPCSIM_PYTHON_DIR}/lrpcsim COMPONENT python EXCLUDE_FROM_ALL)
install(FILES ${scripts} DESTINATION ${LRPCSIM_PYTHON_DIR}/lrpcsim COMPONENT python EXCLUDE_FROM_ALL)
