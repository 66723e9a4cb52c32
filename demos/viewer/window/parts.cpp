#include "parts.hpp"

#include "gui.hpp"

#include <fmt/format.h>
#include <imgui.h>

namespace pqtess::viewer {
namespace {

std::size_t partCount(const Model& model) {
    return model.nodes.empty() ? model.bodies.size() : model.nodes.size();
}

std::string partName(const Model& model, std::size_t part) {
    const std::string& name =
        model.nodes.empty() ? model.bodies[part].name : model.nodes[part].name;
    return name.empty() ? fmt::format("part {}", part) : name;
}

/// The parts in each part. The last entry has those at the top.
using PartTree = std::vector<std::vector<std::size_t>>;

PartTree treeOf(const Model& model) {
    PartTree tree(partCount(model) + 1);
    for (std::size_t part = 0; part + 1 < tree.size(); ++part)
        tree[model.nodes.empty() ? tree.size() - 1
                                 : model.nodes[part].parent.value_or(tree.size() - 1)]
            .push_back(part);
    return tree;
}

void setShown(const PartTree& tree, std::size_t part, bool shown, Marks& marks) {
    if (shown)
        marks.hidden.erase(part);
    else
        marks.hidden.insert(part);
    for (const std::size_t inner : tree[part])
        setShown(tree, inner, shown, marks);
}

void showBranch(const Model& model, const PartTree& tree, std::size_t parent, Marks& marks) {
    for (const std::size_t part : tree[parent]) {
        ImGui::PushID(static_cast<int>(part));
        if (bool shown = !marks.hidden.contains(part); ImGui::Checkbox("##shown", &shown))
            setShown(tree, part, shown, marks);
        ImGui::SameLine();
        const ImGuiTreeNodeFlags flags = tree[part].empty() ? ImGuiTreeNodeFlags_Leaf
                                         : parent + 1 == tree.size()
                                             ? ImGuiTreeNodeFlags_DefaultOpen
                                             : ImGuiTreeNodeFlags_None;
        if (ImGui::TreeNodeEx("part", flags, "%s", partName(model, part).c_str())) {
            showBranch(model, tree, part, marks);
            ImGui::TreePop();
        }
        ImGui::PopID();
    }
}

} // namespace

void identify(Editor& editor, glm::dvec2 pixel) {
    Scene& scene = editor.scene();
    const std::optional<VertexSource> picked = scene.pick(editor.camera, editor.look, pixel);
    scene.setMarks({scene.marks().hidden, picked});
    editor.message.clear();
    editor.messageIsError = false;
    if (!picked || picked->isPatch)
        return;
    const Face& face = scene.model().faces[picked->index];
    const std::optional<std::size_t> part = scene.partOf(*picked);
    editor.message = fmt::format("{}{}face {}{} {}", part ? partName(scene.model(), *part) : "",
                                 part ? ", " : "", face.entity > 0 ? "#" : "",
                                 face.entity > 0 ? face.entity : picked->index, face.name);
}

void applyToPicked(Editor& editor, PartAction action) {
    Scene& scene = editor.scene();
    Marks marks = scene.marks();
    const std::optional<std::size_t> picked =
        marks.picked ? scene.partOf(*marks.picked) : std::nullopt;
    if (action == PartAction::ShowAll)
        marks.hidden.clear();
    for (std::size_t part = 0;
         picked && action != PartAction::ShowAll && part < partCount(scene.model()); ++part)
        if ((part == *picked) == (action == PartAction::Hide))
            marks.hidden.insert(part);
    scene.setMarks(std::move(marks));
}

void showParts(Editor& editor) {
    Scene& scene = editor.scene();
    if (scene.model().faces.empty())
        return;
    const ImVec2 screen = ImGui::GetIO().DisplaySize;
    const float width = Gui::scaled(partsWidth);
    ImGui::SetNextWindowPos({screen.x - width, 0});
    ImGui::SetNextWindowSizeConstraints({width, 0}, {width, screen.y});
    if (ImGui::Begin("Parts", nullptr,
                     ImGuiWindowFlags_AlwaysAutoResize | ImGuiWindowFlags_NoMove)) {
        for (const auto& [label, action] : {std::pair{"Hide", PartAction::Hide},
                                            {"Isolate", PartAction::Isolate},
                                            {"Show all", PartAction::ShowAll}}) {
            if (ImGui::Button(label))
                applyToPicked(editor, action);
            ImGui::SameLine();
        }
        ImGui::NewLine();
        ImGui::PushItemWidth(width - 2 * ImGui::GetStyle().WindowPadding.x);
        ImGui::Combo("##section", &editor.look.sectionAxis,
                     "Section across x\0Section across y\0Section across z\0No section\0");
        if (editor.look.sectionAxis < 3)
            ImGui::SliderFloat("##at", &editor.look.sectionAt, 0, 1);
        if (scene.model().nodes.size() > 1)
            ImGui::SliderFloat("##explode", &editor.look.explode, 0, 2, "Explode %.2f");
        ImGui::PopItemWidth();
        ImGui::Checkbox("Orthographic", &editor.camera.orbit.orthographic);
        Marks marks = scene.marks();
        const PartTree tree = treeOf(scene.model());
        showBranch(scene.model(), tree, tree.size() - 1, marks);
        scene.setMarks(std::move(marks));
    }
    ImGui::End();
}

} // namespace pqtess::viewer
