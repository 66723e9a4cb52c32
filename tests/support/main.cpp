#define CATCH_CONFIG_RUNNER
#include "support/catch.hpp"

int main(int argc, char** argv) {
    // For every Vulkan instance here and in child processes. The settings make any message fatal.
    setenv("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation", 1);
    const char* other = std::getenv("PQTESS_LAYER_SETTINGS");
    const std::string settings = std::string(PQTESS_SOURCE_DIR "/tests/support/") +
                                 (other ? other : "vk_layer_settings.txt");
    setenv("VK_LAYER_SETTINGS_PATH", settings.c_str(), 1);
    setenv("PQTESS_ASSERTIONS", "1", 1);
    setenv("PQTESS_CACHE_DIR", PQTESS_BINARY_DIR "/tests/cache", 1);
    setenv("XDG_RUNTIME_DIR", PQTESS_BINARY_DIR, 0); // Mesa complains without one.
    return Catch::Session().run(argc, argv);
}
