#include "pointer.hpp"
#include "parts.hpp"

#include <imgui.h>

namespace pqtess::viewer {
namespace {

/// The nearest to the pixel within reach; of those that overlap on the screen, the one in front.
std::optional<Vec3> pointAt(const Editor& editor, glm::dvec2 pixel, double reach) {
    std::optional<Vec3> best;
    std::pair bestRank(1.0, 0.0);
    for (const Vec3& point : controlPoints(editor.document.model())) {
        const Vec3 seen = editor.camera.project(point);
        const std::pair rank(std::floor(3 * glm::distance(glm::dvec2(seen), pixel) / reach) / 3,
                             seen.z);
        if (seen.z > 0 && rank < bestRank) {
            best = point;
            bestRank = rank;
        }
    }
    return best;
}

} // namespace

void Pointer::update(Editor& editor) {
    const ImGuiIO& io = ImGui::GetIO();
    const double scale = io.DisplayFramebufferScale.x;
    const glm::dvec2 motion = glm::dvec2(io.MouseDelta.x, io.MouseDelta.y) * scale;
    if (!ImGui::IsAnyMouseDown()) {
        held_.reset();
        editor.attempt([&] { editor.document.finishEdit(); });
    }
    if (io.WantCaptureMouse)
        return;
    if (io.MouseWheel != 0)
        editor.camera.zoomAt(std::pow(1.15, io.MouseWheel),
                             glm::dvec2(io.MousePos.x, io.MousePos.y) * scale,
                             editor.camera.distance());
    // A click is a press that has not become a drag.
    if (ImGui::IsMouseReleased(ImGuiMouseButton_Left) &&
        io.MouseDragMaxDistanceSqr[ImGuiMouseButton_Left] <
            io.MouseDragThreshold * io.MouseDragThreshold &&
        !editor.scene().model().faces.empty())
        identify(editor, glm::dvec2(io.MousePos.x, io.MousePos.y) * scale);
    if (ImGui::IsMouseClicked(ImGuiMouseButton_Left)) {
        held_ = editor.look.net
                    ? pointAt(editor, glm::dvec2(io.MousePos.x, io.MousePos.y) * scale, 9 * scale)
                    : std::nullopt;
    } else if (held_ && motion != glm::dvec2(0)) {
        const Vec3 from = *held_;
        const Vec3 to = from + editor.camera.moveFor(motion, editor.camera.project(from).z);
        editor.attempt([&] { editor.document.movePoint(from, to); });
        held_ = to;
    } else if (ImGui::IsMouseDown(ImGuiMouseButton_Left) && !io.KeyShift) {
        editor.camera.turn(motion / scale);
    } else if (ImGui::IsAnyMouseDown()) {
        editor.camera.pan(motion);
    }
}

} // namespace pqtess::viewer
