#include "editor.hpp"

#include "models/models.hpp"
#include "viewer/paths.hpp"

#include <pqtess/tessellator.hpp>

namespace pqtess::viewer {
namespace {

bool exists(const std::string& path) {
    std::error_code ignored;
    return std::filesystem::exists(pathOfName(path), ignored);
}

} // namespace

Editor::Editor(Scene& scene, const Canvas& canvas, Model model, const std::string& name,
               const Options& options)
    : document(std::move(model), name), camera(cameraFor(options)), look(options.look),
      animate(options.animate), scene_(scene), canvas_(canvas), firstOrbit_(options.camera) {
    scene_.setModel(document.model());
}

void Editor::attempt(const std::function<void()>& action) {
    try {
        action();
    } catch (const std::exception& error) {
        message = error.what();
        messageIsError = true;
    }
}

void Editor::unlessUnsaved(const char* yes, const std::function<void()>& action) {
    if (document.unsaved())
        question = {"The model has edits that are not saved.", yes, action};
    else
        attempt(action);
}

void Editor::open(const std::string& name) {
    attempt([&] {
        std::string notes;
        const auto keep = [&](const std::string& note) { notes += "\n" + note; };
        const Model model =
            !exists(name) && models::find(name)
                ? models::make(name)
                : load(pathOfName(name == "-" ? "./-" : name),
                       {.onNote = keep,
                        .keepGoing = true,
                        .subdivide = document.model().subdivision && name.ends_with(".obj")});
        unlessUnsaved("Discard them and open", [this, model, name, notes] {
            scene_.setModel(model);
            document = Document(model, name);
            camera.aim(withUsualUp(model, name), firstOrbit_, look.net);
            message = "Opened " + name + notes;
            messageIsError = false;
        });
    });
}

void Editor::close() {
    unlessUnsaved("Discard them and quit", [this] { finished = true; });
}

void Editor::write(const std::string& path, const std::function<void()>& action) {
    const auto reported = [this, path, action] {
        action();
        message = "Wrote " + path;
        messageIsError = false;
    };
    attempt([&] {
        InputGuard::check(pathOfName(path));
        if (exists(path))
            question = {path + " exists.", "Replace it", reported};
        else
            reported();
    });
}

void Editor::saveModel(const std::string& path) {
    write(path, [this, path] {
        if (const auto& from = document.model().subdivision;
            from && pathOfName(path).extension() == ".obj") {
            saveCage(from->cage, pathOfName(path));
            return document.markSaved(path);
        }
        // Only the model file keeps (p,q), and with it the edit.
        const bool whole = pathOfName(path).extension() == ".json";
        save(whole ? document.model() : toClassical(document.model(), scene_.seams()),
             pathOfName(path));
        if (whole)
            document.markSaved(path);
    });
}

void Editor::exportMesh(const std::string& path) {
    write(path, [this, path] {
        MeshOptions options{.seams = scene_.seams()};
        if (look.segments > 0)
            options.segments = Segments{look.segments};
        const StreamReport made =
            Tessellator({.backend = Backend::Cpu}).write(scene_.model(), options, pathOfName(path));
        for (const Diagnostic& found : made.info.diagnostics)
            if (found.severity == Severity::Flaw)
                throw Error(ErrorKind::Check, "Wrote " + path + ", with a flaw: " + found.message);
    });
}

void Editor::screenshot(const std::string& path) {
    write(path, [this, path] {
        Camera centred = camera;
        centred.inset = centred.partsInset = 0;
        scene_.drawNow(centred, look);
        canvas_.savePicture(pathOfName(path));
    });
}

void Editor::update(double seconds) {
    animate = animate && document.model().faces.empty();
    const Document::Change change = document.takeChange();
    shownShapes_ = document.shapes();
    const bool stopped = std::exchange(showsAnimation_, animate) && !animate;
    if (change == Document::Change::None && !animate && !stopped)
        return;
    if (change == Document::Change::CageMoved)
        return attempt([&] { scene_.moveCage(document.model().subdivision); });
    const models::Builtin* builtin =
        document.unsaved() || exists(document.name()) ? nullptr : models::find(document.name());
    attempt([&] {
        const bool moves = animate && builtin && builtin->animated;
        Model model = moves ? builtin->make(seconds) : document.model();
        if (animate && !moves) {
            shownShapes_.first.q *= 0.65 + 0.35 * std::cos(1.3 * seconds);
            shownShapes_.second.q *= 0.65 + 0.35 * std::cos(0.9 * seconds);
        }
        if (animate)
            model.setShape(shownShapes_.first, shownShapes_.second);
        scene_.setModel(std::move(model), change != Document::Change::Replaced);
    });
}

} // namespace pqtess::viewer
