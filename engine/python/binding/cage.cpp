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
           bool sharpCorners, std::optional<double> tolerance) {
            Cage cage{{}, {}, {}, sharpCorners};
            for (const auto& [x, y, z] : vertices)
                cage.vertices.emplace_back(x, y, z);
            for (std::vector<std::uint32_t>& face : faces)
                cage.faces.push_back({std::move(face)});
            for (std::size_t k = 0; k < std::min(uvs.size(), cage.faces.size()); ++k)
                for (const auto& [u, v] : uvs[k])
                    cage.faces[k].uvs.emplace_back(u, v);
            for (const auto& [from, to, sharpness] : creases)
                cage.creases.push_back({from, to, sharpness});
            return subdivide(cage, tolerance);
        },
        "vertices"_a, "faces"_a, "uvs"_a, "creases"_a, "sharp_corners"_a, "tolerance"_a.none(),
        nb::call_guard<nb::gil_scoped_release>(), "See pqtess.subdivide().");
}

} // namespace pqtess::python
