// Patches, faces and curves as the free-form elements of Wavefront OBJ. All references count back,
// so each element stands alone.
#include "geometry/assembly.hpp"
#include "io/model_formats.hpp"
#include "meshing/boundaries.hpp"
#include "support/encoding.hpp"
#include "support/fail.hpp"

#include <fmt/ranges.h>

#include <utility>

namespace pqtess {
namespace {

/// The vertices, the type, the degrees, and then `element` with its references. `points` run
/// fastest along u.
std::string elementText(std::span<const Vec4> points, const char* basis, const std::string& degrees,
                        const std::string& element) {
    const bool rational = hasWeights(points);
    std::string text;
    for (const Vec4& point : points) {
        if (point.w == 0)
            fail(ErrorKind::Input, "OBJ cannot hold a point of weight 0; write .json, or elevate "
                                   "or split the net first");
        const Vec3 p = project(point);
        text += element == "curv2" ? fmt::format("vp {} {}", p.x, p.y)
                                   : fmt::format("v {} {} {}", p.x, p.y, p.z);
        text += rational ? fmt::format(" {}\n", point.w) : "\n";
    }
    text += fmt::format("cstype {}{}\ndeg {}\n{}", rational ? "rat " : "", basis, degrees, element);
    for (size_t k = points.size(); k > 0; --k)
        text += fmt::format(" -{}", k);
    return text + "\n";
}

Polygon uFastest(std::span<const Vec4> points, size_t width) {
    Polygon result;
    for (size_t j = 0; j < width; ++j)
        for (size_t k = j; k < points.size(); k += width)
            result.push_back(points[k]);
    return result;
}

std::string patchText(const Patch& patch) {
    return elementText(uFastest(patch.points(), static_cast<size_t>(patch.degreeV()) + 1), "bezier",
                       fmt::format("{} {}", patch.degreeU(), patch.degreeV()), "surf 0 1 0 1") +
           "parm u 0 1\nparm v 0 1\nend\n";
}

/// OBJ cannot say that a face is reversed, so u is negated instead.
void mirrorU(SplineSurface& surface, std::vector<TrimLoop>& loops) {
    const size_t width = axisOf(surface.degreeV, surface.knotsV).pointCount();
    std::ranges::reverse(surface.knotsU);
    for (double& knot : surface.knotsU)
        knot = 0 - knot;
    std::ranges::reverse(surface.points);
    for (size_t row = 0; row < surface.points.size(); row += width)
        std::ranges::reverse(std::span(surface.points).subspan(row, width));
    for (TrimLoop& loop : loops)
        for (Path& path : loop)
            path.transform(Mat4(glm::dmat3(-1, 0, 0, 0, 1, 0, 0, 0, 1)));
}

/// Appends the curves to `curves`, and returns the statements that use them.
std::string loopsText(std::vector<TrimLoop> loops, std::string& curves) {
    const std::vector<LoopNesting> nesting = nestingOf(loops);
    size_t left = 0;
    for (const TrimLoop& loop : loops)
        left += loop.size();
    std::vector<std::string> regions(loops.size());
    for (size_t k = 0; k < loops.size(); ++k) {
        if (nesting[k].backwards)
            reverse(loops[k]);
        std::string line = nesting[k].holeOf ? "hole" : "trim";
        for (const Path& path : loops[k]) {
            const SplineCurve curve = splineOf(path);
            curves += elementText(curve.points, "bspline", std::to_string(curve.degree), "curv2") +
                      fmt::format("parm u {}\nend\n", fmt::join(curve.knots, " "));
            line += fmt::format(" 0 {} -{}", path.end(), left--);
        }
        std::string& region = regions[nesting[k].holeOf.value_or(k)];
        region.insert(nesting[k].holeOf ? region.size() : 0, loops[k].empty() ? "" : line + "\n");
    }
    return fmt::format("{}", fmt::join(regions, ""));
}

std::string faceText(const Face& face, std::vector<TrimLoop> loops, const Mat4& transform) {
    SplineSurface surface = face.surface;
    for (Vec4& point : surface.points)
        point = transform * point;
    if (face.reversed != (glm::determinant(transform) < 0))
        mirrorU(surface, loops);
    const SplineAxis u = axisOf(surface.degreeU, surface.knotsU),
                     v = axisOf(surface.degreeV, surface.knotsV);
    std::string text;
    const std::string trims = loopsText(std::move(loops), text);
    text += elementText(uFastest(surface.points, v.pointCount()), "bspline",
                        fmt::format("{} {}", u.degree, v.degree),
                        fmt::format("surf {} {} {} {}", u.knots[u.degree], u.knots[u.pointCount()],
                                    v.knots[v.degree], v.knots[v.pointCount()]));
    return text + fmt::format("parm u {}\nparm v {}\n{}end\n", fmt::join(u.knots, " "),
                              fmt::join(v.knots, " "), trims);
}

/// OBJ has no instances, so each copy is written.
template <class Write>
void writeFaces(const Model& model, const Write& write) {
    const std::vector<std::vector<TrimLoop>> trims = trimsOfFaces(model);
    std::vector<std::vector<size_t>> facesOfBody(model.bodies.size());
    const auto writeFace = [&](size_t k, const Mat4& transform) {
        const Face& face = model.faces[k];
        write(face.name.empty() && face.body ? model.bodies[*face.body].name : face.name,
              faceText(face, trims[k], transform));
    };
    for (size_t k = 0; k < model.faces.size(); ++k) {
        if (const std::optional<size_t> body = model.faces[k].body; body && !model.nodes.empty())
            facesOfBody[*body].push_back(k);
        else
            writeFace(k, Mat4(1));
    }
    const std::vector<Mat4> worlds = worldTransforms(model.nodes);
    for (size_t node = 0; node < worlds.size(); ++node)
        for (const size_t body : model.nodes[node].bodies)
            for (const size_t k : facesOfBody[body])
                writeFace(k, worlds[node]);
}

} // namespace

void writeObj(const Model& model, OutputFile& file) {
    std::string name;
    const auto write = [&](const std::string& next, const std::string& text) {
        file.write(std::exchange(name, next) == next ? text : objGroupLine(next) + text);
    };
    for (size_t k = 0; k < model.patches.size(); ++k)
        inItem("patch", k, [&] { write(model.patches[k].name(), patchText(model.patches[k])); });
    if (!model.faces.empty())
        writeFaces(model, write);
    for (size_t k = 0; k < model.curves.size(); ++k) {
        const Curve& curve = model.curves[k];
        inItem("curve", k, [&] {
            write(curve.name(), elementText(curve.points(), "bezier",
                                            std::to_string(curve.degree()), "curv 0 1") +
                                    "parm u 0 1\nend\n");
        });
    }
}

} // namespace pqtess
