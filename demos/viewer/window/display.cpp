#include "display.hpp"

#include "viewer/camera.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>

namespace pqtess::viewer {
namespace {

[[noreturn]] void failWithoutWindow(const char* what) {
    const char* cause = nullptr;
    glfwGetError(&cause);
    throw Error(ErrorKind::Device, std::string(what) + " (" + (cause ? cause : "no reason given") +
                                       "); `pqtess render` draws to a file without one");
}

Window& windowOf(GLFWwindow* handle) {
    return *static_cast<Window*>(glfwGetWindowUserPointer(handle));
}

std::span<const char* const> surfaceExtensions() {
    std::uint32_t count = 0;
    const char** names = glfwGetRequiredInstanceExtensions(&count);
    if (!names) {
        findDevice(); // Its message says what to install.
        failWithoutWindow("Vulkan cannot draw in a window here");
    }
    return {names, count};
}

VkSurfaceKHR makeSurface(const Window& window, const Context& context) {
    VkSurfaceKHR surface = VK_NULL_HANDLE;
    if (glfwCreateWindowSurface(*context.instance, window.handle, nullptr, &surface) != VK_SUCCESS)
        failWithoutWindow("Vulkan cannot draw in this window");
    return surface;
}

/// On a laptop the screen may be wired to the weaker GPU alone.
std::unique_ptr<Output> openOutput(const Window& window, const std::string& request) {
    std::vector<DeviceInfo> devices =
        request.empty() ? listDevices() : std::vector{findDevice(request)};
    std::ranges::stable_sort(devices, {}, &DeviceInfo::type);
    for (std::size_t k = 0;; ++k) {
        try {
            return onDevice([&] {
                return std::make_unique<Output>(window, std::to_string(devices.at(k).index));
            });
        } catch (const Error&) {
            if (k + 1 == devices.size())
                throw;
        }
    }
}

} // namespace

Window::Window(int width, int height) {
    if (glfwInit() == GLFW_FALSE)
        failWithoutWindow("there is no display");
    glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
    handle = glfwCreateWindow(width, height, "pqtess", nullptr, nullptr);
    if (!handle)
        failWithoutWindow("cannot open a window");
    glfwSetWindowUserPointer(handle, this);
    glfwSetDropCallback(handle, [](GLFWwindow* window, int count, const char** paths) {
        if (count > 0)
            windowOf(window).dropped = paths[0];
    });
    glfwSetKeyCallback(
        handle, [](GLFWwindow* window, int key, int /*scancode*/, int action, int modifiers) {
            if (action == GLFW_PRESS)
                windowOf(window).keys.push_back(
                    {key, (modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_SUPER)) != 0});
        });
}

Window::~Window() {
    glfwTerminate();
}

vk::Extent2D Window::size() const {
    glm::ivec2 pixels;
    glfwGetFramebufferSize(handle, &pixels.x, &pixels.y);
    return {static_cast<std::uint32_t>(pixels.x), static_cast<std::uint32_t>(pixels.y)};
}

Output::Output(const Window& window, const std::string& device)
    : context(device, surfaceExtensions()), presenter(context, makeSurface(window, context)) {}

Display::Display(const Options& options)
    : window(options.width, options.height), output(openOutput(window, options.device)),
      canvas(output->context), gui(output->context, canvas, window.handle) {}

bool Display::begin() {
    const auto size = output->presenter.begin(window.size());
    if (size)
        canvas.resize(*size);
    else
        glfwWaitEventsTimeout(0.05);
    return size.has_value();
}

void Display::waitIdle() const noexcept {
    output->context.device.getDispatcher()->vkDeviceWaitIdle(*output->context.device);
}

void checkWindowOptions(const Options& options) {
    cameraFor(options);
    if (options.frames && *options.frames < 0)
        throw Error(ErrorKind::Input, "the number of frames must not be negative");
}

} // namespace pqtess::viewer
