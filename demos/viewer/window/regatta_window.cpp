// The regatta's loop, and its few controls.

#include "display.hpp"
#include "viewer/regatta.hpp"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <imgui.h>

namespace pqtess::viewer {
namespace {

class RegattaWindow {
public:
    RegattaWindow(double seconds, const Options& options)
        : display_(options), regatta_(display_.output->context, display_.canvas, options),
          look_(options.look), seconds_(seconds) {}
    RegattaWindow(const RegattaWindow&) = delete;
    RegattaWindow& operator=(const RegattaWindow&) = delete;
    ~RegattaWindow() { display_.waitIdle(); }

    Statistics run(std::optional<int> frames) {
        Presenter& presenter = display_.output->presenter;
        for (int frame = 0;
             glfwWindowShouldClose(display_.window.handle) == GLFW_FALSE && frame != frames;
             frame += frames ? 1 : 0) {
            glfwPollEvents();
            presenter.wait();
            interact();
            if (!display_.begin())
                continue;
            regatta_.begin(presenter.commands(), seconds_, look_);
            display_.gui.draw(presenter.commands());
            presenter.commands().endRenderPass();
            presenter.present(display_.canvas.result());
        }
        presenter.wait();
        return regatta_.statistics();
    }

private:
    void interact() {
        Gui::beginFrame();
        bool showsDetail = look_.shading == Shading::Wireframe;
        for (const Window::Key key : std::exchange(display_.window.keys, {})) {
            paused_ = paused_ != (key.code == GLFW_KEY_SPACE);
            showsDetail = showsDetail != (key.code == GLFW_KEY_L);
            if (key.code == GLFW_KEY_ESCAPE || (key.control && key.code == GLFW_KEY_Q))
                glfwSetWindowShouldClose(display_.window.handle, GLFW_TRUE);
        }
        seconds_ += paused_ ? 0 : ImGui::GetIO().DeltaTime;

        const Statistics statistics = regatta_.statistics();
        constexpr double finest = 0.1, coarsest = 20;
        ImGui::SetNextWindowPos({0, 0});
        ImGui::Begin("regatta", nullptr,
                     ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_AlwaysAutoResize |
                         ImGuiWindowFlags_NoMove);
        ImGui::Checkbox("Level of detail (L)", &showsDetail);
        ImGui::SameLine();
        ImGui::Checkbox("Pause (Space)", &paused_);
        ImGui::SetNextItemWidth(-1);
        ImGui::SliderScalar("##pixels", ImGuiDataType_Double, &look_.pixels, &finest, &coarsest,
                            "within %.2f pixels",
                            ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
        ImGui::Text("q/p = %.2f, %u triangles", Regatta::ratioAt(seconds_),
                    static_cast<unsigned>(statistics.triangles));
        ImGui::Text("%.0f frames a second on %s", ImGui::GetIO().Framerate,
                    statistics.device.c_str());
        ImGui::End();
        ImGui::Render();
        look_.shading = showsDetail ? Shading::Wireframe : Shading::Lit;
    }

    Display display_;
    Regatta regatta_;
    Look look_;
    double seconds_;
    bool paused_ = false;
};

} // namespace

Statistics viewRegatta(double seconds, const Options& options) {
    checkWindowOptions(options);
    return onDevice([&] { return RegattaWindow(seconds, options).run(options.frames); });
}

} // namespace pqtess::viewer
