# Writes the validation layer's settings, under which any message is fatal. The names of its checks
# have changed, and a new layer warns of the old ones. A layer is as old as the headers beside it.
file(STRINGS ${PQTESS_VULKAN_INCLUDE_DIR}/vulkan/vulkan_core.h has_new_names REGEX "#define VK_VERSION_1_4 ")

function(write_layer_settings name reported old_checks new_checks)
    set(checks "${old_checks}")
    if(has_new_names)
        set(checks "${new_checks}")
    endif()
    list(TRANSFORM checks PREPEND khronos_validation.)
    list(JOIN checks "\n" checks)
    configure_file(support/vk_layer_settings.txt.in ${name} @ONLY)
endfunction()

write_layer_settings(vk_layer_settings.txt error,warn,perf
    "enables = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT;syncval_shader_accesses_heuristic = true"
    "validate_sync = true;syncval_shader_accesses_heuristic = true")
# A new layer warns that it turns on the device's features that it needs.
set(reported error,warn)
if(has_new_names)
    set(reported error)
endif()
write_layer_settings(vk_layer_settings_assisted.txt ${reported}
    "enables = VK_VALIDATION_FEATURE_ENABLE_GPU_ASSISTED_EXT" "gpuav_enable = true")
