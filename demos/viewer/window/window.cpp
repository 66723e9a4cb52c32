// The window and its loop.

#include "gui.hpp"
#include "panel.hpp"
#include "pointer.hpp"
#include "presenter.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <imgui.h>

namespace pqtess::viewer {
namespace {

[[noreturn]] void failWithoutWindow(const char* what) {
    const char* cause = nullptr;
    glfwGetError(&cause);
    throw Error(ErrorKind::Device, std::string(what) + " (" + (cause ? cause : "no reason given") +
                                       "); `pqtess render` draws to a file without one");
}

/// GLFW, its one window, and the events that Dear ImGui does not pass on.
class Window {
public:
    struct Key {
        int code;
        bool control;
    };

    Window(int width, int height) {
        if (glfwInit() == GLFW_FALSE)
            failWithoutWindow("there is no display");
        glfwWindowHint(GLFW_CLIENT_API, GLFW_NO_API);
        handle = glfwCreateWindow(width, height, "pqtess", nullptr, nullptr);
        if (!handle)
            failWithoutWindow("cannot open a window");
        glfwSetWindowUserPointer(handle, this);
        glfwSetDropCallback(handle, [](GLFWwindow* window, int count, const char** paths) {
            if (count > 0)
                of(window).dropped = paths[0];
        });
        glfwSetKeyCallback(
            handle, [](GLFWwindow* window, int key, int /*scancode*/, int action, int modifiers) {
                if (action == GLFW_PRESS)
                    of(window).keys.push_back(
                        {key, (modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_SUPER)) != 0});
            });
    }

    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window() { glfwTerminate(); }

    static std::span<const char* const> extensions() {
        std::uint32_t count = 0;
        const char** names = glfwGetRequiredInstanceExtensions(&count);
        if (!names) {
            findDevice(); // Its message says what to install.
            failWithoutWindow("Vulkan cannot draw in a window here");
        }
        return {names, count};
    }

    VkSurfaceKHR makeSurface(const Context& context) const {
        VkSurfaceKHR surface = VK_NULL_HANDLE;
        if (glfwCreateWindowSurface(*context.instance, handle, nullptr, &surface) != VK_SUCCESS)
            failWithoutWindow("Vulkan cannot draw in this window");
        return surface;
    }

    vk::Extent2D size() const {
        glm::ivec2 pixels;
        glfwGetFramebufferSize(handle, &pixels.x, &pixels.y);
        return {static_cast<std::uint32_t>(pixels.x), static_cast<std::uint32_t>(pixels.y)};
    }

    GLFWwindow* handle = nullptr;
    std::string dropped;
    std::vector<Key> keys;

private:
    static Window& of(GLFWwindow* window) {
        return *static_cast<Window*>(glfwGetWindowUserPointer(window));
    }
};

void press(Editor& editor, Window::Key key) {
    if (key.control && key.code == GLFW_KEY_Z)
        editor.document.undo();
    else if (key.control && key.code == GLFW_KEY_Q)
        editor.close();
    else if (key.code == GLFW_KEY_F)
        editor.fit();
    else if (key.code == GLFW_KEY_N)
        editor.look.net = !editor.look.net;
    else if (key.code == GLFW_KEY_SPACE)
        editor.animate = !editor.animate;
    else if (key.code >= GLFW_KEY_1 && key.code <= GLFW_KEY_8)
        editor.look.shading = static_cast<Shading>(key.code - GLFW_KEY_1);
}

class Application {
public:
    Application(Model model, const std::string& name, const Options& options)
        : window_(options.width, options.height), context_(options.device, Window::extensions()),
          presenter_(context_, window_.makeSurface(context_)), canvas_(context_),
          scene_(context_, canvas_, options), gui_(context_, canvas_, window_.handle),
          editor_(scene_, canvas_, std::move(model), name, options) {
        editor_.camera.inset = Panel::width;
        editor_.camera.aim(editor_.document.model(), options.camera, options.look.net);
        editor_.camera.zoom(options.zoom);
    }

    Application(const Application&) = delete;
    Application& operator=(const Application&) = delete;

    ~Application() {
        // Unchecked: a lost device is idle too.
        context_.device.getDispatcher()->vkDeviceWaitIdle(*context_.device);
    }

    Statistics run(std::optional<int> frames) {
        // After an event Dear ImGui takes a few frames to settle, and then the loop sleeps.
        constexpr int settling = 4;
        for (int frame = 0, awake = settling; !editor_.finished && frame != frames;
             frame += frames ? 1 : 0) {
            if (--awake > 0 || editor_.animate || frames) {
                glfwPollEvents();
            } else if (scene_.isRefining()) {
                glfwWaitEventsTimeout(0.1);
                awake = 2;
            } else {
                glfwWaitEvents();
                awake = settling;
            }
            awake = std::max(awake, 0);
            presenter_.wait();
            interact();
            if (!draw())
                glfwWaitEventsTimeout(0.05);
            if (ImGui::IsAnyMouseDown() || editor_.question)
                awake = settling;
        }
        presenter_.wait();
        return scene_.statistics();
    }

private:
    void interact() {
        Gui::beginFrame();
        for (const Window::Key key : std::exchange(window_.keys, {}))
            if (!ImGui::GetIO().WantTextInput && !editor_.question)
                press(editor_, key);
        if (!window_.dropped.empty())
            editor_.open(std::exchange(window_.dropped, {}));
        if (glfwWindowShouldClose(window_.handle) == GLFW_TRUE) {
            glfwSetWindowShouldClose(window_.handle, GLFW_FALSE);
            editor_.close();
        }
        pointer_.update(editor_);
        editor_.update(glfwGetTime());
        panel_.show(editor_, scene_.statistics());
        ImGui::Render();
        const std::string title =
            editor_.document.name() + (editor_.document.unsaved() ? "* - pqtess" : " - pqtess");
        if (std::exchange(title_, title) != title)
            glfwSetWindowTitle(window_.handle, title.c_str());
    }

    bool draw() {
        const auto size = presenter_.begin(window_.size());
        if (!size)
            return false;
        canvas_.resize(*size);
        editor_.camera.size = {size->width, size->height};
        editor_.camera.inset =
            std::min<double>(Panel::width * ImGui::GetIO().DisplayFramebufferScale.x, size->width);
        scene_.begin(presenter_.commands(), editor_.camera, editor_.look);
        gui_.draw(presenter_.commands());
        scene_.end(presenter_.commands());
        presenter_.present(canvas_.result());
        return true;
    }

    Window window_;
    Context context_;
    Presenter presenter_;
    Canvas canvas_;
    Scene scene_;
    Gui gui_;
    Editor editor_;
    Panel panel_;
    Pointer pointer_;
    std::string title_;
};

} // namespace

Statistics view(Model model, const std::string& name, const Options& options) {
    cameraFor(options);
    if (options.frames && *options.frames < 0)
        throw Error(ErrorKind::Input, "the number of frames must not be negative");
    return onDevice(
        [&] { return Application(std::move(model), name, options).run(options.frames); });
}

} // namespace pqtess::viewer
