// Subdivision cages, for pqtess/_cages.py.

#include "binding.hpp"

namespace pqtess::python {

void bindCage(nb::module_& module) {
    using Indices = std::vector<std::vector<std::uint32_t>>;
    module.def(
        "subdivide",
        [](const std::vector<std::tuple<double, double, double>>& vertices, Indices faces,
           const std::vector<std::vector<std::pair<double, double>>>& uvs,
           const std::vector<std::tuple<std::uint32_t, std::uint32_t, double>>& creases,
           bool sharpCorners, std::optional<double> tolerance,
           const std::vector<std::tuple<float, float, float>>& colours,
           const std::vector<std::size_t>& holes, int uvLinearity) {
            Cage cage{{}, {}, {}, sharpCorners, static_cast<UvLinearity>(uvLinearity)};
            for (const auto& [x, y, z] : vertices)
                cage.vertices.emplace_back(x, y, z);
            for (std::vector<std::uint32_t>& face : faces)
                cage.faces.push_back({std::move(face)});
            for (std::size_t k = 0; k < std::min(uvs.size(), cage.faces.size()); ++k)
                for (const auto& [u, v] : uvs[k])
                    cage.faces[k].uvs.emplace_back(u, v);
            for (const auto& [from, to, sharpness] : creases)
                cage.creases.push_back({from, to, sharpness});
            for (const auto& [r, g, b] : colours)
                cage.colours.emplace_back(r, g, b);
            for (const std::size_t face : holes)
                cage.faces.at(face).isHole = true;
            return subdivide(std::move(cage), tolerance);
        },
        "vertices"_a, "faces"_a, "uvs"_a, "creases"_a, "sharp_corners"_a, "tolerance"_a.none(),
        "colours"_a, "holes"_a, "uv_linearity"_a, nb::call_guard<nb::gil_scoped_release>(),
        "See pqtess.subdivide().");
}

} // namespace pqtess::python
