// The viewer's loop.

#include "display.hpp"
#include "panel.hpp"
#include "parts.hpp"
#include "pointer.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <imgui.h>

namespace pqtess::viewer {
namespace {

void press(Editor& editor, Window::Key key) {
    if (key.control && key.code == GLFW_KEY_Z)
        editor.document.undo();
    else if (key.control && key.code == GLFW_KEY_Q)
        editor.close();
    else if (key.code == GLFW_KEY_F)
        editor.fit();
    else if (key.code == GLFW_KEY_N)
        editor.look.net = !editor.look.net;
    else if (key.code == GLFW_KEY_H)
        applyToPicked(editor, PartAction::Hide);
    else if (key.code == GLFW_KEY_I)
        applyToPicked(editor, PartAction::Isolate);
    else if (key.code == GLFW_KEY_A)
        applyToPicked(editor, PartAction::ShowAll);
    else if (key.code == GLFW_KEY_S && !key.control)
        editor.look.sectionAxis = (editor.look.sectionAxis + 1) % 4;
    else if (key.code == GLFW_KEY_O && !key.control)
        editor.camera.orbit.orthographic = !editor.camera.orbit.orthographic;
    else if (key.code == GLFW_KEY_SPACE)
        editor.animate = !editor.animate;
    else if (key.code >= GLFW_KEY_1 && key.code <= GLFW_KEY_8)
        editor.look.shading = static_cast<Shading>(key.code - GLFW_KEY_1);
}

class Application {
public:
    Application(Model model, const std::string& name, const Options& options)
        : display_(options), window_(display_.window), presenter_(display_.output->presenter),
          scene_(display_.output->context, display_.canvas, options),
          editor_(scene_, display_.canvas, std::move(model), name, options) {
        editor_.camera.inset = Gui::scaled(Panel::width);
        editor_.camera.partsInset = Gui::scaled(partsWidth);
        editor_.camera.aim(editor_.document.model(), options.camera, options.look.net);
        editor_.camera.zoom(options.zoom);
    }

    Application(const Application&) = delete;
    Application& operator=(const Application&) = delete;

    ~Application() { display_.waitIdle(); }

    Statistics run(std::optional<int> frames) {
        // After an event Dear ImGui takes a few frames to settle, and then the loop sleeps.
        constexpr int settling = 4;
        for (int frame = 0, awake = settling; !editor_.finished && frame != frames;
             frame += frames ? 1 : 0) {
            if (--awake > 0 || editor_.animate || frames) {
                glfwPollEvents();
            } else {
                glfwWaitEvents();
                awake = settling;
            }
            awake = std::max(awake, 0);
            presenter_.wait();
            interact();
            if (display_.begin())
                draw();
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
        showParts(editor_);
        ImGui::Render();
        const std::string title =
            editor_.document.name() + (editor_.document.unsaved() ? "* - pqtess" : " - pqtess");
        if (std::exchange(title_, title) != title)
            glfwSetWindowTitle(window_.handle, title.c_str());
    }

    void draw() {
        const vk::Extent2D size = display_.canvas.size();
        editor_.camera.size = {size.width, size.height};
        editor_.camera.inset = std::min<double>(
            Gui::scaled(Panel::width) * ImGui::GetIO().DisplayFramebufferScale.x, size.width);
        editor_.camera.partsInset =
            Gui::scaled(partsWidth) * ImGui::GetIO().DisplayFramebufferScale.x;
        scene_.begin(presenter_.commands(), editor_.camera, editor_.look);
        display_.gui.draw(presenter_.commands());
        scene_.end(presenter_.commands());
        presenter_.present(display_.canvas.result());
    }

    Display display_;
    Window& window_;
    Presenter& presenter_;
    Scene scene_;
    Editor editor_;
    Panel panel_;
    Pointer pointer_;
    std::string title_;
};

} // namespace

Statistics view(Model model, const std::string& name, const Options& options) {
    checkWindowOptions(options);
    return onDevice(
        [&] { return Application(std::move(model), name, options).run(options.frames); });
}

} // namespace pqtess::viewer
