add_custom_target(pqtess_shaders)

# pqtess_embed_shaders(<target> <header> <shader>...)
# Compiles GLSL at build time. The header gives each a.comp as the array spirv::a_comp.
function(pqtess_embed_shaders target header)
    find_program(PQTESS_GLSLC glslc HINTS $ENV{VULKAN_SDK}/bin REQUIRED)
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/spirv)
    set(text "#pragma once\n#include <cstdint>\nnamespace pqtess::spirv {\n")
    foreach(shader IN LISTS ARGN)
        get_filename_component(source ${shader} ABSOLUTE)
        get_filename_component(name ${shader} NAME)
        string(MAKE_C_IDENTIFIER ${name} array)
        set(words ${folder}/${name}.inc)
        add_custom_command(OUTPUT ${words}
            COMMAND ${PQTESS_GLSLC} -O --target-env=vulkan1.0 $<$<BOOL:${PQTESS_WERROR}>:-Werror>
                    -mfmt=c -MD -MF ${words}.d -o ${words} ${source}
            DEPENDS ${source} DEPFILE ${words}.d COMMENT "Compiling ${name}" VERBATIM COMMAND_EXPAND_LISTS)
        list(APPEND outputs ${words})
        string(APPEND text "inline constexpr std::uint32_t ${array}[] =\n#include \"${name}.inc\"\n;\n")
    endforeach()
    string(MAKE_C_IDENTIFIER pqtess_${header} step)
    add_custom_target(${step} DEPENDS ${outputs})
    add_dependencies(${target} ${step})
    add_dependencies(pqtess_shaders ${step})
    file(CONFIGURE OUTPUT ${folder}/${header} CONTENT "${text}}\n")
    target_include_directories(${target} SYSTEM PRIVATE ${folder})
endfunction()
