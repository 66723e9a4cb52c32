#define CATCH_CONFIG_RUNNER
#include "support/catch.hpp"
#include "support/files.hpp"

int main(int argc, char** argv) {
    using pqtess::test::setVariable;
    // For every Vulkan instance here and in child processes. The settings make any message fatal.
    setVariable("VK_INSTANCE_LAYERS", "VK_LAYER_KHRONOS_validation");
    const char* other = std::getenv("PQTESS_LAYER_SETTINGS");
    const std::string folder = pqtess::test::buildDir.string() + "/tests/";
    setVariable("VK_LAYER_SETTINGS_PATH", folder + (other ? other : "vk_layer_settings.txt"));
    setVariable("PQTESS_ASSERTIONS", "1");
    setVariable("PQTESS_CACHE_DIR", folder + "cache");
    if (!std::getenv("XDG_RUNTIME_DIR"))
        setVariable("XDG_RUNTIME_DIR", folder); // Mesa complains without one.
    return Catch::Session().run(argc, argv);
}
