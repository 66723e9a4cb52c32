#pragma once

#include "document.hpp"
#include "viewer/scene.hpp"

#include <functional>

namespace pqtess::viewer {

/// Something that waits for the user's yes.
struct Question {
    std::string text;
    std::string yes;
    std::function<void()> proceed;
};

/// What the window shows and what can be done to it, apart from how the user asks.
class Editor {
public:
    Editor(Scene& scene, const Canvas& canvas, Model model, const std::string& name,
           const Options& options);

    Document document;
    Camera camera;
    Look look;
    bool animate;
    std::string message;
    bool messageIsError = false;
    std::optional<Question> question;
    bool finished = false;

    /// Each of these asks first if something would be lost, and shows its outcome as the message.
    void open(const std::string& name);
    void saveModel(const std::string& path);
    void exportMesh(const std::string& path);
    void screenshot(const std::string& path);
    void close();
    /// Runs an edit, and shows a refusal as the message.
    void attempt(const std::function<void()>& action);

    /// Gives the scene the model as it is at this time.
    void update(double seconds);
    /// The shapes on the screen, which the animation moves.
    std::pair<Shape, Shape> shownShapes() const { return shownShapes_; }
    SeamMode seamMode() const { return scene_.seams().mode; }
    void setSeamMode(SeamMode mode) {
        attempt([&] { scene_.setSeamMode(mode); });
    }
    Scene& scene() { return scene_; }
    void fit() { camera.fit(scene_.model(), look.net); }

private:
    void unlessUnsaved(const char* yes, const std::function<void()>& action);
    void write(const std::string& path, const std::function<void()>& action);

    Scene& scene_;
    const Canvas& canvas_;
    Orbit firstOrbit_;
    std::pair<Shape, Shape> shownShapes_;
    bool showsAnimation_ = false;
};

} // namespace pqtess::viewer
