#include "scene.hpp"

namespace pqtess::viewer {

Statistics render(const Model& model, const Options& options, const std::filesystem::path& png) {
    Camera camera = cameraFor(options);
    camera.aim(model, options.camera, options.look.net);
    camera.zoom(options.zoom);
    return onDevice([&] {
        const Context context(options.device);
        Canvas canvas(context);
        canvas.resize({static_cast<std::uint32_t>(options.width),
                       static_cast<std::uint32_t>(options.height)});
        Scene scene(context, canvas, options);
        scene.setModel(model);
        scene.drawNow(camera, options.look);
        canvas.savePng(png);
        return scene.statistics();
    });
}

} // namespace pqtess::viewer
