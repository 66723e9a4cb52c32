find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
    OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)
find_package(fmt REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
nanobind_add_module(pqtess_python NB_SUPPRESS_WARNINGS ${sources})
pqtess_defaults(pqtess_python)
target_link_libraries(pqtess_python PRIVATE pqtess::pqtess fmt::fmt)
target_compile_definitions(pqtess_python PRIVATE PQTESS_VERSION="${PROJECT_VERSION}")

# The build folder gets a whole package, which the tests import.
set(package ${PROJECT_BINARY_DIR}/python/pqtess)
set_target_properties(pqtess_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
file(GLOB modules CONFIGURE_DEPENDS pqtess/*.py pqtess/py.typed)
file(COPY ${modules} DESTINATION ${package})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${modules})
nanobind_add_stub(pqtess_stub MODULE _core OUTPUT ${package}/_core.pyi PYTHON_PATH ${package} DEPENDS pqtess_python)

if(SKBUILD)
    install(TARGETS pqtess_python LIBRARY DESTINATION pqtess)
    install(FILES ${package}/_core.pyi DESTINATION pqtess)
endif()
