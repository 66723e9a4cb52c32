#include "panel.hpp"

#include "gui.hpp"
#include "models/models.hpp"
#include "viewer/paths.hpp"

#include <pqtess/io.hpp>

#include <pqtess/calculus.hpp>

#include <fmt/format.h>
#include <imgui.h>

#include <algorithm>

namespace pqtess::viewer {
namespace {

const ImVec4 alarm{1, 0.5F, 0.45F, 1};

void text(const std::string& words) {
    ImGui::PushTextWrapPos();
    ImGui::TextUnformatted(words.c_str());
    ImGui::PopTextWrapPos();
}

void heading(const char* title) {
    ImGui::Dummy({0, 4});
    ImGui::TextDisabled("%s", title);
}

bool slider(const char* id, double& value, double least, double most, const char* format,
            ImGuiSliderFlags flags = 0) {
    return ImGui::SliderScalar(id, ImGuiDataType_Double, &value, &least, &most, format,
                               flags | ImGuiSliderFlags_AlwaysClamp);
}

void plotBasis(int degree, Shape shape, ImVec2 size) {
    constexpr std::size_t samples = 48;
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    ImDrawList& canvas = *ImGui::GetWindowDrawList();
    canvas.AddRectFilled(corner, {corner.x + size.x, corner.y + size.y}, IM_COL32(28, 31, 40, 255),
                         4);
    std::vector<std::array<ImVec2, samples + 1>> curves(static_cast<std::size_t>(degree) + 1);
    for (std::size_t step = 0; step <= samples; ++step) {
        const float t = static_cast<float>(step) / samples;
        const std::vector<double> values = basis(degree, t, shape);
        for (std::size_t k = 0; k < curves.size(); ++k)
            curves[k][step] = {corner.x + 4 + t * (size.x - 8),
                               corner.y + 4 + static_cast<float>(1 - values[k]) * (size.y - 8)};
    }
    for (std::size_t k = 0; k < curves.size(); ++k)
        canvas.AddPolyline(
            curves[k].data(), samples + 1,
            ImColor::HSV(0.07F + 0.55F * static_cast<float>(k) / static_cast<float>(degree), 0.55F,
                         0.95F),
            0, 1.5F);
    ImGui::Dummy(size);
}

/// The sliders of one direction beside its basis. Returns whether they have moved.
bool shapeControls(char number, const char* direction, Shape& shape, Shape shown, int degree) {
    ImGui::PushID(direction);
    ImGui::BeginGroup();
    ImGui::PushItemWidth(Gui::scaled(170));
    bool moved = slider("##p", shape.p, 0.01, std::max(shape.p, 1.0),
                        fmt::format("p{} = %.3f", number).c_str());
    moved |= slider("##q", shape.q, 0.01, std::max(shape.p, 1.0),
                    fmt::format("q{} = %.3f", number).c_str());
    shape.q = std::min(shape.q, shape.p);
    text(fmt::format("along {}: q/p = {:.3f}", direction, shown.ratio()));
    ImGui::PopItemWidth();
    ImGui::EndGroup();
    ImGui::SameLine();
    plotBasis(degree, shown, {std::max(ImGui::GetContentRegionAvail().x, 16.0F), Gui::scaled(66)});
    ImGui::PopID();
    return moved;
}

void showShape(Editor& editor) {
    heading("SHAPE");
    const Model& model = editor.document.model();
    if (model.patches.empty() && model.curves.empty())
        return text(fmt::format("{} trimmed faces, which have no (p,q)", model.faces.size()));
    const bool surface = !model.patches.empty();
    auto [u, v] = editor.document.shapes();
    bool moved = shapeControls('1', "u", u, editor.shownShapes().first,
                               surface ? model.patches[0].degreeU() : model.curves[0].degree());
    moved |= surface &&
             shapeControls('2', "v", v, editor.shownShapes().second, model.patches[0].degreeV());
    if (moved)
        editor.attempt([&, u = u, v = v] { editor.document.setShapes(u, v); });
    ImGui::Checkbox("Animate", &editor.animate);
    ImGui::SameLine();
    if (ImGui::Button("Elevate"))
        editor.attempt([&] { editor.document.elevate(); });
    ImGui::SameLine();
    ImGui::BeginDisabled(!editor.document.canUndo());
    if (ImGui::Button("Undo"))
        editor.document.undo();
    ImGui::EndDisabled();
    ImGui::SameLine();
    if (int mode = static_cast<int>(editor.seamMode());
        ImGui::Combo("##seams", &mode, "Seal\0Exact\0Smooth\0"))
        editor.setSeamMode(static_cast<SeamMode>(mode));
    if (ImGui::IsItemHovered())
        ImGui::SetTooltip("What to do with seams at q < p");
}

void showScale(const std::array<ImU32, 3>& stops, const std::string& caption) {
    const float half = ImGui::GetContentRegionAvail().x / 2;
    ImVec2 corner = ImGui::GetCursorScreenPos();
    for (std::size_t k = 0; k < 2; ++k, corner.x += half)
        ImGui::GetWindowDrawList()->AddRectFilledMultiColor(
            corner, {corner.x + half, corner.y + 10}, stops[k], stops[k + 1], stops[k + 1],
            stops[k]);
    ImGui::Dummy({0, 10});
    text(caption);
}

/// The colours are those of shaders/demos/surface.frag.
void showLegend(Shading shading, const Statistics& statistics, bool isRealtime) {
    if (shading == Shading::Error && !isRealtime)
        text("Faces are meshed on the CPU here; `pqtess validate` compares the GPU.");
    else if (shading == Shading::Error)
        showScale(
            {ImColor(0.13F, 0.1F, 0.42F), ImColor(0.13F, 0.62F, 0.56F), ImColor(0.99F, 0.9F, 0.2F)},
            fmt::format("0 to {:.2g} of the diagonal", statistics.largestError));
    else if (shading == Shading::Gaussian || shading == Shading::Mean)
        showScale({ImColor(0.13F, 0.33F, 0.8F), ImColor(0.92F, 0.92F, 0.92F),
                   ImColor(0.8F, 0.13F, 0.13F)},
                  curvatureLegend(shading, statistics));
}

void showLook(Editor& editor, const Statistics& statistics) {
    Look& look = editor.look;
    heading("DISPLAY");
    int shading = static_cast<int>(look.shading);
    ImGui::Combo("##shading", &shading,
                 "Lit\0Wireframe\0Normals\0Patch colours\0Zebra stripes\0GPU against CPU\0"
                 "Gaussian curvature\0Mean curvature\0");
    look.shading = static_cast<Shading>(shading);
    showLegend(look.shading, statistics, editor.document.model().faces.empty());
    if (bool even = look.segments > 0; ImGui::Checkbox("Even", &even))
        look.segments = even ? 16 : 0;
    ImGui::SameLine();
    if (look.segments > 0)
        ImGui::SliderInt("##segments", &look.segments, 1, 256, "%d segments",
                         ImGuiSliderFlags_Logarithmic | ImGuiSliderFlags_AlwaysClamp);
    else
        slider("##pixels", look.pixels, 0.05, 50, "within %.2f pixels",
               ImGuiSliderFlags_Logarithmic);
    ImGui::Checkbox("Net", &look.net);
    ImGui::SameLine();
    ImGui::Checkbox("Back faces", &look.backFaces);
    ImGui::SameLine();
    const bool turned = ImGui::Checkbox("y up", &editor.camera.orbit.yUp);
    ImGui::SameLine();
    if (ImGui::Button("Fit") || turned)
        editor.fit();
}

void showStatistics(const Editor& editor, const Statistics& statistics) {
    heading("THIS FRAME");
    text(fmt::format("{} triangles, {} lines", statistics.triangles, statistics.lines));
    text(fmt::format("tessellate {:.2f} ms, draw {:.2f} ms", 1e3 * statistics.tessellationSeconds,
                     1e3 * statistics.drawingSeconds));
    text(statistics.device);
    for (const std::string& note : statistics.diagnostics)
        text(note);
    if (statistics.detail < 1)
        ImGui::TextColored(alarm, "Out of budget: %.0f%% of the detail", 100 * statistics.detail);
    ImGui::Dummy({0, 4});
    ImGui::PushStyleColor(ImGuiCol_Text, editor.messageIsError
                                             ? alarm
                                             : ImGui::GetStyleColorVec4(ImGuiCol_TextDisabled));
    text(editor.message.empty() ? "Drag to orbit, right-drag to pan, scroll to zoom. With the net "
                                  "on, drag its points. Drop a file to open it."
                                : editor.message);
    ImGui::PopStyleColor();
}

void showQuestion(Editor& editor) {
    if (!editor.question)
        return;
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    ImGui::OpenPopup("question");
    ImGui::SetNextWindowPos({screen.x / 2, screen.y / 2}, ImGuiCond_Always, {0.5F, 0.5F});
    ImGui::SetNextWindowSize({Gui::scaled(420), 0});
    if (!ImGui::BeginPopupModal("question", nullptr,
                                ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove))
        return;
    const Question question = *editor.question;
    text(question.text);
    const bool yes = ImGui::Button(question.yes.c_str(), {Gui::scaled(230), Gui::scaled(30)});
    ImGui::SameLine();
    if (ImGui::Button("Cancel", {-1, Gui::scaled(30)}) || yes) {
        editor.question.reset();
        ImGui::CloseCurrentPopup();
    }
    ImGui::EndPopup();
    if (yes)
        editor.attempt(question.proceed);
}

} // namespace

void Panel::showFiles(Editor& editor) {
    struct Action {
        const char* label;
        const char* extension;
        void (Editor::*run)(const std::string&);
    };
    const std::array<Action, 4> actions{
        {{"Open", nullptr, &Editor::open},
         {"Save model", editor.document.model().subdivision ? ".obj" : ".json", &Editor::saveModel},
         {"Export mesh", ".glb", &Editor::exportMesh},
         {"Screenshot", ".png", &Editor::screenshot}}};
    const bool suggest = std::exchange(pathsFor_, editor.document.name()) != editor.document.name();
    heading("FILES");
    for (std::size_t k = 0; k < actions.size(); ++k) {
        auto& path = paths_[k];
        if (suggest && actions[k].extension) {
            path = {};
            std::filesystem::path like =
                pathOfName(pathsFor_).replace_extension(actions[k].extension);
            if (InputGuard::inputAt(like))
                like.replace_extension() += std::string("-edited") + actions[k].extension;
            nameOfPath(like).copy(path.data(), path.size() - 1);
        }
        ImGui::PushID(actions[k].label);
        const bool pressed = ImGui::Button(actions[k].label, {Gui::scaled(100), 0});
        ImGui::SameLine();
        if (ImGui::InputTextWithHint("##path", "a file's path", path.data(), path.size(),
                                     ImGuiInputTextFlags_EnterReturnsTrue) ||
            pressed)
            (editor.*actions[k].run)(path.data());
        ImGui::PopID();
    }
}

void Panel::show(Editor& editor, const Statistics& statistics) {
    ImGui::SetNextWindowPos({0, 0});
    ImGui::SetNextWindowSize({Gui::scaled(width), ImGui::GetIO().DisplaySize.y});
    ImGui::Begin("pqtess", nullptr,
                 ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize | ImGuiWindowFlags_NoMove);
    ImGui::PushItemWidth(-1);
    if (ImGui::BeginCombo("##model",
                          nameOfPath(pathOfName(editor.document.name()).filename()).c_str())) {
        for (const models::Builtin& builtin : models::all())
            if (const std::string name(builtin.name); ImGui::Selectable(name.c_str()))
                editor.open(name);
        ImGui::EndCombo();
    }
    showShape(editor);
    showLook(editor, statistics);
    showFiles(editor);
    showStatistics(editor, statistics);
    ImGui::PopItemWidth();
    ImGui::End();
    showQuestion(editor);
}

} // namespace pqtess::viewer
