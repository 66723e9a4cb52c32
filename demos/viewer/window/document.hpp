#pragma once

#include <pqtess/model.hpp>

#include <deque>
#include <string>

namespace pqtess::viewer {

/// The model that is being edited, and the way back.
class Document {
public:
    /// Moved keeps the patches and their seams. After CageMoved the patches are out of date, until
    /// finishEdit().
    enum class Change { None, CageMoved, Moved, Replaced };

    Document(Model model, std::string name) : model_(std::move(model)), name_(std::move(name)) {}

    const Model& model() const { return model_; }
    const std::string& name() const { return name_; }
    bool unsaved() const { return revision_ != savedRevision_; }
    bool canUndo() const { return !history_.empty(); }
    /// The shapes of the first patch, or of the first curve.
    std::pair<Shape, Shape> shapes() const;

    /// Edits up to finishEdit() are undone as one. An edit that throws has changed nothing.
    void setShapes(Shape u, Shape v);
    /// Moves every control point, or vertex of the cage, that is at `from`.
    void movePoint(const Vec3& from, const Vec3& to);
    void elevate();
    void finishEdit();

    void undo();
    void markSaved(std::string name);
    /// What has happened since the last call.
    Change takeChange();

private:
    struct Step {
        Model model;
        unsigned revision;
    };

    void edit(Model model, Change change);

    Model model_;
    std::string name_;
    std::deque<Step> history_;
    bool editing_ = false;
    bool cageHasMoved_ = false;
    unsigned revision_ = 0;
    unsigned lastRevision_ = 0;
    unsigned savedRevision_ = 0;
    Change change_ = Change::None;
};

} // namespace pqtess::viewer
