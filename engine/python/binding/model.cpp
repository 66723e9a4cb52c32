// Faces and models, and their files.

#include "binding.hpp"

#include <fmt/format.h>

namespace pqtess::python {
namespace {

int degreeFor(const std::vector<double>& knots, std::size_t points) {
    if (knots.size() < points + 2 || knots.size() > points + maxDegree + 1)
        throw Error(
            ErrorKind::Input,
            fmt::format("{} points need from {} to {} knots, one more for each degree, not {}",
                        points, points + 2, points + maxDegree + 1, knots.size()));
    return static_cast<int>(knots.size() - points) - 1;
}

void bindFace(nb::module_& module) {
    nb::class_<SplineCurve>(module, "Trim", "A NURBS curve in the parameters of a face.")
        .def(
            "__init__",
            [](SplineCurve* self, const ArrayLike& points, const ArrayLike& knots,
               const std::optional<ArrayLike>& weights) {
                SplineCurve curve{1, listOf(knots, "knots"),
                                  controlPointsOf(points, weights, 1).points};
                curve.degree = degreeFor(curve.knots, curve.points.size());
                new (self) SplineCurve(std::move(curve));
            },
            "points"_a, "knots"_a, "weights"_a = nb::none(),
            "From points (u, v) of shape (n, 2), and n + degree + 1 knots.");
    nb::class_<Face> type(module, "Face",
                          "The part of a NURBS surface that its loops enclose. It has no (p,q).");
    addLooks(type);
    type.def(
        "__init__",
        [](Face* self, const ArrayLike& points, const ArrayLike& knotsU, const ArrayLike& knotsV,
           const std::optional<ArrayLike>& weights,
           const std::vector<std::vector<SplineCurve>>& loops, const std::string& name) {
            ControlPoints net = controlPointsOf(points, weights, 2);
            Face face{.surface = {1, 1, listOf(knotsU, "knots_u"), listOf(knotsV, "knots_v"),
                                  std::move(net.points)},
                      .name = name};
            face.surface.degreeU = degreeFor(face.surface.knotsU, net.counts[0]);
            face.surface.degreeV = degreeFor(face.surface.knotsV, net.counts[1]);
            for (const std::vector<SplineCurve>& trims : loops) {
                face.loops.emplace_back();
                for (const SplineCurve& trim : trims)
                    face.loops.back().push_back({.trim = trim});
            }
            new (self) Face(std::move(face));
        },
        "points"_a, "knots_u"_a, "knots_v"_a, "weights"_a = nb::none(), nb::kw_only(),
        "loops"_a = nb::tuple(), "name"_a = "",
        "From points of shape (m, n, 3). Each loop is a closed chain of trims, the outer one "
        "too; with none, the face is the whole surface.");
}

Model loadModel(const std::filesystem::path& path, bool keepGoing, bool hidden, bool isCage,
                std::optional<double> tolerance) {
    Model model;
    runReleased([&](const NoteHandler& onNote) {
        model = load(path, {.onNote = onNote,
                            .keepGoing = keepGoing,
                            .showHidden = hidden,
                            .subdivide = isCage,
                            .cageTolerance = tolerance});
    });
    return model;
}

} // namespace

void bindModel(nb::module_& module) {
    bindStructure(module);
    bindFace(module);
    nb::class_<Model>(
        module, "Model",
        "Patches, curves and trimmed faces. It cannot be changed, so threads may share it.")
        .def(
            "__init__",
            [](Model* self, std::vector<Patch> patches, std::vector<Curve> curves,
               std::vector<Face> faces) {
                new (self) Model{std::move(patches), std::move(curves), std::move(faces)};
            },
            "patches"_a = nb::tuple(), "curves"_a = nb::tuple(), "faces"_a = nb::tuple(),
            "Those that meet are joined when it is meshed.")
        .def_prop_ro(
            "patches", [](const Model& m) { return m.patches; }, "Copies of its patches.")
        .def_prop_ro(
            "curves", [](const Model& m) { return m.curves; }, "Copies of its curves.")
        .def_prop_ro(
            "faces", [](const Model& m) { return m.faces; },
            "Copies of its faces, for their names and colours.")
        .def_prop_ro(
            "bodies", [](const Model& m) { return m.bodies; }, "Its solids and sheets.")
        .def_prop_ro(
            "nodes", [](const Model& m) { return m.nodes; },
            "The tree of its assembly, parents first.")
        .def_prop_ro(
            "diagnostics", [](const Model& m) { return m.diagnostics; },
            "What reading it has assumed or lost.")
        .def_prop_ro(
            "face_count", [](const Model& m) { return m.faces.size(); },
            "Its trimmed faces, with each part of an assembly counted once.")
        .def_prop_ro(
            "metres_per_unit", [](const Model& m) { return m.metresPerUnit; },
            "0.001 for STEP and IGES, and 0 if it is not known.")
        .def_prop_ro(
            "bounds",
            [](const Model& m) {
                const Bounds box = m.bounds();
                return positionsOf(std::array{Vec4(box.min, 1), Vec4(box.max, 1)}, {2});
            },
            nb::rv_policy::move, "The least and the greatest corner of a box around it.")
        .def(
            "with_shape",
            [](Model m, double p, double q, std::optional<double> p2, std::optional<double> q2) {
                runReleased([&](const NoteHandler& onNote) {
                    m.setShape({p, q}, {p2.value_or(p), q2.value_or(q)});
                    if (!m.faces.empty())
                        onNote({.code = "reading",
                                .message = "(p,q) applies to patches and curves only, so it leaves "
                                           "the trimmed "
                                           "faces as they are"});
                });
                return m;
            },
            "p"_a, "q"_a, "p2"_a = nb::none(), "q2"_a = nb::none(),
            "The model with this (p, q) on every patch and curve; p2 and q2 are for v, if that "
            "differs.")
        .def(
            "save", [](const Model& m, const std::filesystem::path& path) { save(m, path); },
            "path"_a, nb::call_guard<nb::gil_scoped_release>(),
            "Writes its control nets as .json, .obj or .bpt.")
        .def("__repr__", [](const Model& m) {
            return fmt::format("<Model of {} patches, {} curves and {} faces>", m.patches.size(),
                               m.curves.size(), m.faces.size());
        });
    module.def("load", loadModel, "path"_a, nb::kw_only(), "keep_going"_a = false,
               "hidden"_a = false, "subdivide"_a = false, "tolerance"_a = nb::none(),
               "Reads STEP, IGES, free-form OBJ, the model file and the other formats, by "
               "content.\n\nWith keep_going, a face that cannot be read is a warning. With hidden, "
               "what the file marks as invisible is included. With subdivide, the polygons of an "
               "OBJ are a Catmull-Clark cage, for meshes of this tolerance or coarser.");
    module.def(
        "curves_svg",
        [](const Model& model, const std::vector<double>& family, std::optional<double> at,
           const std::string& title) {
            return plotCurves(model, {.family = family, .construction = at, .title = title});
        },
        "model"_a, "family"_a, "at"_a.none(), "title"_a, "For plot_curves().");
}

} // namespace pqtess::python
