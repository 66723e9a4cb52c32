#include "document.hpp"

#include <pqtess/cage.hpp>
#include <pqtess/geometry.hpp>
#include <pqtess/seams.hpp>

#include <glm/geometric.hpp>

#include <algorithm>
#include <utility>

namespace pqtess::viewer {

std::pair<Shape, Shape> Document::shapes() const {
    if (!model_.patches.empty())
        return {model_.patches[0].shapeU(), model_.patches[0].shapeV()};
    return {model_.curves.empty() ? Shape{} : model_.curves[0].shape(), {}};
}

void Document::edit(Model model, Change change) {
    constexpr std::size_t mostSteps = 100;
    if (!std::exchange(editing_, true))
        history_.push_back({std::move(model_), revision_});
    if (history_.size() > mostSteps)
        history_.pop_front();
    model_ = std::move(model);
    revision_ = ++lastRevision_;
    change_ = std::max(change_, change);
}

void Document::setShapes(Shape u, Shape v) {
    Model model = model_;
    model.setShape(u, v);
    edit(std::move(model), Change::Moved);
}

void Document::movePoint(const Vec3& from, const Vec3& to) {
    if (model_.subdivision) {
        Subdivision moved = *model_.subdivision;
        std::ranges::replace(moved.cage.vertices, from, to);
        Model model = model_;
        model.subdivision = std::make_shared<const Subdivision>(std::move(moved));
        cageHasMoved_ = true;
        return edit(std::move(model), Change::CageMoved);
    }
    const double reach = SeamOptions().tolerance * model_.bounds().diagonal();
    const auto moved = [&](std::span<const Vec4> old) {
        std::vector points(old.begin(), old.end());
        for (Vec4& point : points)
            if (point.w != 0 && glm::distance(Vec3(point) / point.w, from) <= reach)
                point = Vec4(to, 1) * point.w;
        return points;
    };
    Model model = model_;
    model.patches.clear();
    model.curves.clear();
    for (const Patch& p : model_.patches)
        model.patches
            .emplace_back(p.degreeU(), p.degreeV(), moved(p.points()), p.shapeU(), p.shapeV(),
                          p.name())
            .setLook(p.look());
    for (const Curve& curve : model_.curves)
        model.curves.emplace_back(moved(curve.points()), curve.shape(), curve.name());
    edit(std::move(model), Change::Moved);
}

void Document::elevate() {
    // Elevating the sides of a torn seam would give them different nets, and so lose the seam.
    Model model = inspectSeams(model_).torn > 0 ? toClassical(model_) : model_;
    model.subdivision.reset();
    for (Patch& patch : model.patches)
        patch = pqtess::elevate(patch, 1, 1);
    for (Curve& curve : model.curves)
        curve = pqtess::elevate(curve);
    finishEdit();
    edit(std::move(model), Change::Replaced);
    finishEdit();
}

void Document::finishEdit() {
    if (std::exchange(editing_, false))
        change_ = Change::Replaced;
    if (!std::exchange(cageHasMoved_, false))
        return;
    try {
        Model model = subdivide(model_.subdivision->cage, model_.subdivision->tolerance);
        model.setShape(shapes().first, shapes().second);
        model.up = model_.up;
        model_ = std::move(model);
    } catch (const Error&) {
        undo();
        throw;
    }
}

void Document::undo() {
    if (history_.empty())
        return;
    model_ = std::move(history_.back().model);
    revision_ = history_.back().revision;
    history_.pop_back();
    editing_ = cageHasMoved_ = false;
    change_ = Change::Replaced;
}

void Document::markSaved(std::string name) {
    name_ = std::move(name);
    savedRevision_ = revision_;
}

Document::Change Document::takeChange() {
    return std::exchange(change_, Change::None);
}

} // namespace pqtess::viewer
