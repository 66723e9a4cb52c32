#pragma once

#include "gui.hpp"
#include "presenter.hpp"
#include "viewer/viewer.hpp"

#include <memory>

namespace pqtess::viewer {

/// GLFW, its one window, and the events that Dear ImGui does not pass on.
class Window {
public:
    struct Key {
        int code;
        bool control;
    };

    Window(int width, int height);
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window();

    vk::Extent2D size() const;

    GLFWwindow* handle = nullptr;
    std::string dropped;
    std::vector<Key> keys;
};

/// A device and its swapchain.
struct Output {
    Output(const Window& window, const std::string& device);

    Context context;
    Presenter presenter;
};

/// A window, and all that it takes to draw in it.
struct Display {
    /// Unless a device is named, it takes the best that can show the window.
    explicit Display(const Options& options);

    /// Begins a frame with the canvas at the window's size. False while there is nothing to draw
    /// on.
    bool begin();
    /// Unchecked, since a lost device is idle too.
    void waitIdle() const noexcept;

    Window window;
    std::unique_ptr<Output> output;
    Canvas canvas;
    Gui gui;
};

/// Throws unless these are options for a window.
void checkWindowOptions(const Options& options);

} // namespace pqtess::viewer
