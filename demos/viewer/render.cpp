#include "scene.hpp"

#include <fmt/format.h>

namespace pqtess::viewer {

std::string curvatureLegend(Shading shading, const Statistics& statistics) {
    const double range = statistics.curvatureRange;
    return shading == Shading::Mean
               ? fmt::format("-{0:.3g} (hollow) to {0:.3g} (bulging)", range)
               : fmt::format("-{0:.3g} (saddle) to {0:.3g} (dome), by its square root",
                             range * range);
}

Statistics render(const Model& model, const Options& options, const std::filesystem::path& picture,
                  const std::function<void(const Statistics&)>& beforeSaving) {
    Camera camera = cameraFor(options);
    camera.aim(model, options.camera, options.look.net);
    camera.zoom(options.zoom / (1 + std::abs(options.look.explode)));
    return onDevice([&] {
        const Context context(options.device);
        Canvas canvas(context);
        canvas.resize({static_cast<std::uint32_t>(options.width),
                       static_cast<std::uint32_t>(options.height)});
        Scene scene(context, canvas, options);
        scene.setModel(model);
        scene.drawNow(camera, options.look);
        if (beforeSaving)
            beforeSaving(scene.statistics());
        canvas.savePicture(picture);
        return scene.statistics();
    });
}

} // namespace pqtess::viewer
