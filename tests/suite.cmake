option(PQTESS_CPU_TESTS_ONLY "Leave out the tests that need Vulkan or the program" OFF)

# A few large files compile sooner than many small ones.
file(GLOB numeric CONFIGURE_DEPENDS geometry/*_test.cpp certify/*_test.cpp backends/*_test.cpp mesh/*_test.cpp validate/*_test.cpp support/*_test.cpp)
file(GLOB planning CONFIGURE_DEPENDS cdt/*_test.cpp cage/*_test.cpp brep/*_test.cpp meshing/*_test.cpp plan/*_test.cpp)
file(GLOB files CONFIGURE_DEPENDS io/*_test.cpp io/cad/*_test.cpp plot/*_test.cpp promises/*_test.cpp)
if(NOT PQTESS_CPU_TESTS_ONLY)
    file(GLOB running CONFIGURE_DEPENDS cli/*_test.cpp realtime/*_test.cpp viewer/*_test.cpp)
endif()
add_executable(pqtess_tests ${numeric} ${planning} ${files} ${running} support/main.cpp)
pqtess_defaults(pqtess_tests)
foreach(group numeric planning files running)
    set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP ${group})
endforeach()
target_compile_options(pqtess_tests PRIVATE -O0)
target_include_directories(pqtess_tests PRIVATE ${PROJECT_SOURCE_DIR}/engine/src ${PROJECT_SOURCE_DIR})
target_link_libraries(pqtess_tests PRIVATE
    pqtess_support Catch2::Catch2 fmt::fmt hwy::hwy nlohmann_json::nlohmann_json
    ${PQTESS_ASSIMP_LIBRARY} ${PQTESS_TINYGLTF_LIBRARY} ${PQTESS_3MF_LIBRARY} pqtess::opensubdiv)
target_include_directories(pqtess_tests SYSTEM PRIVATE ${PQTESS_3MF_INCLUDE_DIR} ${PQTESS_OPENSUBDIV_INCLUDE_DIR})

add_executable(pqtess_from_c c/interface.c)
set_target_properties(pqtess_from_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF LINKER_LANGUAGE CXX)
target_compile_options(pqtess_from_c PRIVATE -Wall -Wextra -Wconversion -Wpedantic $<$<BOOL:${PQTESS_WERROR}>:-Werror>)
target_link_libraries(pqtess_from_c PRIVATE pqtess)
add_dependencies(pqtess_tests pqtess_from_c)
add_test(NAME "The C interface works from C" COMMAND pqtess_from_c)

include(Catch)
set(rules TIMEOUT 300 SKIP_REGULAR_EXPRESSION "test skipped:" FAIL_REGULAR_EXPRESSION "VUID-")
if(PQTESS_CPU_TESTS_ONLY)
    catch_discover_tests(pqtess_tests TEST_SPEC "~[gpu]" PROPERTIES ${rules})
    return()
endif()
catch_discover_tests(pqtess_tests PROPERTIES ${rules})

add_library(faulty_loader MODULE backends/faulty_loader.cpp)
pqtess_defaults(faulty_loader)
set_target_properties(faulty_loader PROPERTIES OUTPUT_NAME vulkan SUFFIX .so.1 LIBRARY_OUTPUT_DIRECTORY faulty)
target_compile_definitions(faulty_loader PRIVATE PQTESS_REAL_LOADER="${PQTESS_VULKAN_LOADER}")
target_include_directories(faulty_loader SYSTEM PRIVATE ${PQTESS_VULKAN_INCLUDE_DIR})
target_link_libraries(faulty_loader PRIVATE ${CMAKE_DL_LIBS})
add_custom_command(TARGET faulty_loader POST_BUILD COMMAND ${CMAKE_COMMAND} -E create_symlink libvulkan.so.1 faulty/libvulkan.so)
target_link_libraries(pqtess_tests PRIVATE pqtess_viewer ${PQTESS_STB_LIBRARY})
add_dependencies(pqtess_tests pqtess_program pqtess_embed faulty_loader)

# A test that CTest starts early, since it is long.
function(add_long_test name environment)
    add_test(NAME ${name} COMMAND ${ARGN})
    set_tests_properties(${name} PROPERTIES TIMEOUT 900 COST 100 FAIL_REGULAR_EXPRESSION "VUID-|SYNC-HAZARD" ENVIRONMENT "${environment}")
endfunction()

add_long_test("The gpu tests pass at the specification's floors, with staged memory"
    "PQTESS_VULKAN_FLOORS=1;PQTESS_VULKAN_STAGED=1" pqtess_tests "[gpu]")
if(PQTESS_SWIFTSHADER OR DEFINED ENV{CI})
    add_long_test("The small gpu tests pass on SwiftShader"
        "VK_ICD_FILENAMES=${PQTESS_SWIFTSHADER}" pqtess_tests "[small]")
endif()
add_long_test("The kernels stay within their buffers, under GPU-assisted validation"
    "PQTESS_VULKAN_STAGED=1;PQTESS_LAYER_SETTINGS=vk_layer_settings_assisted.txt" pqtess_tests "[assisted]")
if(PQTESS_RADV OR DEFINED ENV{CI})
    add_executable(pqtess_registers backends/registers.cpp)
    pqtess_defaults(pqtess_registers)
    target_include_directories(pqtess_registers PRIVATE ${PROJECT_SOURCE_DIR}/engine/src ${PROJECT_SOURCE_DIR})
    target_link_libraries(pqtess_registers PRIVATE pqtess fmt::fmt)
    add_dependencies(pqtess_tests pqtess_registers)
    foreach(family navi21 vega10)
        add_long_test("No kernel spills, and low degrees take at most 128 registers: ${family}"
            "VK_ICD_FILENAMES=${PQTESS_RADV};RADV_FORCE_FAMILY=${family}" pqtess_registers)
    endforeach()
endif()
if(PQTESS_PYTHON)
    # ctypes needs a shared library, also where pqtess is a static one.
    add_library(pqtess_for_ctypes MODULE c/interface.c)
    set_target_properties(pqtess_for_ctypes PROPERTIES LINKER_LANGUAGE CXX)
    target_link_libraries(pqtess_for_ctypes PRIVATE pqtess)
    add_dependencies(pqtess_tests pqtess_stub pqtess_for_ctypes)
    add_long_test("The Python package passes its suite"
        "PYTHONPATH=${PROJECT_BINARY_DIR}/python;PYTHONDONTWRITEBYTECODE=1;PQTESS_C_LIBRARY=$<TARGET_FILE:pqtess_for_ctypes>;PQTESS_ASSERTIONS=1;PATH=${PROJECT_BINARY_DIR}/bin:$ENV{PATH};VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation;VK_LAYER_SETTINGS_PATH=${CMAKE_CURRENT_SOURCE_DIR}/support/vk_layer_settings.txt"
        ${Python_EXECUTABLE} -m pytest --quiet --capture=no ${CMAKE_CURRENT_SOURCE_DIR}/python)
endif()
foreach(way installed deb fetched)
    add_long_test("The README's example runs outside the checkout: ${way}" "CXX=${CMAKE_CXX_COMPILER}"
        ${CMAKE_CURRENT_SOURCE_DIR}/install/check ${way} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
endforeach()
