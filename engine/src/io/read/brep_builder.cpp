#include "io/read/brep_builder.hpp"

#include "geometry/assembly.hpp"
#include "geometry/bernstein.hpp"
#include "geometry/checks.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

#include <glm/matrix.hpp>

#include <algorithm>

namespace pqtess {
namespace {

std::vector<Vec3> pointsAlong(const Path& path, bool backwards) {
    std::vector<Vec3> points;
    points.reserve(1 + 4 * path.spans.size());
    points.push_back(path.front());
    for (const Polygon& span : path.spans) {
        const size_t steps = span.size() == 2                            ? 1
                             : span.size() == 3 || path.spans.size() > 2 ? 4
                                                                         : 2 * span.size();
        for (size_t k = 1; k <= steps; ++k)
            points.push_back(
                project(pointAt(span, static_cast<double>(k) / static_cast<double>(steps))));
    }
    if (backwards)
        std::ranges::reverse(points);
    return points;
}

/// Some exporters list the curves of a loop in order, but each in any direction.
void chain(std::vector<Path>& loop) {
    const auto nearer = [](const Vec3& point, const Path& path) {
        return std::min(glm::distance(point, path.front()), glm::distance(point, path.back()));
    };
    constexpr double clearly = 0.1;
    if (loop.size() > 1 &&
        nearer(loop[0].front(), loop[1]) < clearly * nearer(loop[0].back(), loop[1]) &&
        nearer(loop[0].back(), loop.back()) < clearly * nearer(loop[0].front(), loop.back()))
        loop[0] = loop[0].reversed();
    for (size_t k = 1; k < loop.size(); ++k) {
        const Vec3 end = loop[k - 1].back();
        if (glm::distance(end, loop[k].back()) < clearly * glm::distance(end, loop[k].front()) &&
            glm::distance(end, loop[k].front()) > clearly * loop[k].box().diagonal())
            loop[k] = loop[k].reversed();
    }
}

/// The edges go round it counter-clockwise. Unless they are all straight, they must lie in it.
SourceSurface planeThrough(const EdgePoints& edges) {
    constexpr double mostWarp = 1e-4; // Of the face's size.
    if (edges.empty())
        fail(ErrorKind::Check, "it has no surface");
    const Vec3 origin = edges[0][0];
    Vec3 area(0);
    Bounds box = emptyBox;
    for (const std::vector<Vec3>& points : edges) {
        for (size_t k = 1; k < points.size(); ++k) {
            area += glm::cross(points[k - 1] - origin, points[k] - origin);
            include(box, points[k]);
        }
    }
    for (const std::vector<Vec3>& points : edges)
        for (const Vec3& point : points)
            if (points.size() > 2 && std::abs(glm::dot(point - origin, area)) >
                                         mostWarp * box.diagonal() * glm::length(area))
                fail(ErrorKind::Check, "it has no surface, and its edges are not in one plane");
    return planeOf(frameAt(origin, area, std::nullopt));
}

SplineCurve edgeOf(Path path, const Mat4& toModel) {
    path.transform(toModel);
    SplineCurve edge = splineOf(path);
    checkSplinePoints(edge.points);
    return edge;
}

} // namespace

size_t BrepBuilder::addBody(Body body, const Mat4& toModel) {
    edgesOfBody_ = decltype(edgesOfBody_)(); // Clearing would pass all buckets, for each body.
    cornersOfBody_.clear();
    inCavity_ = false;
    toModel_.push_back(toModel);
    model_.bodies.push_back(std::move(body));
    return model_.bodies.size() - 1;
}

size_t BrepBuilder::addEdge(std::uint64_t key, std::function<Path()> recipe) {
    const auto [known, isNew] = edgesOfBody_.try_emplace(key, edges_.size());
    if (isNew)
        edges_.push_back({std::move(recipe), model_.bodies.size() - 1});
    return known->second;
}

void BrepBuilder::addFace(Face face, std::function<FaceDraft()> recipe) {
    // A file can list one entity over and over, but no real face takes fewer bytes than this.
    constexpr size_t leastBytes = 2; // An index in a strip of triangles.
    if (model_.faces.size() > std::min<size_t>(source_.text.size() / leastBytes + 64, maxPatches))
        fail(ErrorKind::Limit, "{}: it lists the same faces over and over", source_.name);
    face.body = model_.bodies.size() - 1;
    face.inCavity = inCavity_;
    model_.faces.push_back(std::move(face));
    faceRecipes_.push_back(std::move(recipe));
}

void BrepBuilder::addPolygon(Face face, std::span<const Vec3> corners) {
    const auto keyOf = [&](const Vec3& p) {
        return cornersOfBody_.try_emplace({p.x, p.y, p.z}, cornersOfBody_.size() + 1).first->second;
    };
    Loop& loop = face.loops.emplace_back();
    for (size_t k = 0; k < corners.size(); ++k) {
        const Vec3 from = corners[k], to = corners[(k + 1) % corners.size()];
        const std::uint64_t a = keyOf(from), b = keyOf(to);
        // The top bit keeps these keys apart from the numbers of entities.
        loop.push_back(
            {addEdge(1ULL << 63 | std::min(a, b) << 32 | std::max(a, b),
                     [=] { return a < b ? straightPath(from, to) : straightPath(to, from); }),
             b < a});
    }
    addFace(std::move(face), [] { return FaceDraft{}; });
}

void BrepBuilder::addDamagedFace(std::uint64_t entity, const Error& fault) {
    addFace({.entity = entity}, [fault]() -> FaceDraft { throw fault; });
}

void BrepBuilder::guarded(std::uint64_t entity, const std::function<void()>& add) {
    try {
        add();
    } catch (const Error& error) {
        if (error.kind() == ErrorKind::Limit)
            throw;
        addDamagedFace(entity, error);
    }
}

size_t BrepBuilder::addModel(std::shared_ptr<const Model> other) {
    const size_t first = model_.bodies.size();
    for (const Body& body : other->bodies)
        addBody(body, Mat4(1));
    others_.emplace_back(std::move(other), first);
    return first;
}

void BrepBuilder::addSheet(std::string name, const std::function<void()>& add) {
    const size_t first = model_.faces.size();
    add();
    if (!name.empty())
        sheets_.push_back({std::move(name), first, model_.faces.size()});
}

std::optional<size_t> BrepBuilder::addWire(std::uint64_t entity, const std::string& name,
                                           const Mat4& toModel,
                                           const std::function<std::vector<Path>()>& recipe) {
    std::vector<Curve> curves;
    try {
        for (Path& path : recipe()) {
            path.transform(toModel);
            for (Polygon& span : path.spans)
                if (boxOf(span).diagonal() > 0)
                    curves.emplace_back(std::move(span), Shape{}, name);
        }
    } catch (const Error& error) {
        if (error.kind() == ErrorKind::Limit)
            throw;
        source_.report(code::unreadItem, "left out the curve #{}: {}", entity, error.what());
        return std::nullopt;
    }
    return addWire(std::move(curves));
}

size_t BrepBuilder::addWire(std::vector<Curve> curves) {
    wires_.push_back(std::move(curves));
    return wires_.size() - 1;
}

void BrepBuilder::appendWires() {
    size_t count = 0;
    for (const auto& [node, wire] : placedWires_)
        count += wires_[wire].size();
    if (count > maxNodes)
        fail(ErrorKind::Limit, "the copies of its curves pass the limit of {}", maxNodes);
    const std::vector<Mat4> worlds =
        count > 0 ? worldTransforms(model_.nodes) : std::vector<Mat4>();
    for (const auto& [node, wire] : placedWires_) {
        for (const Curve& curve : wires_[wire]) {
            std::vector<Vec4> points(curve.points().begin(), curve.points().end());
            for (Vec4& point : points)
                point = worlds[node] * point;
            model_.curves.emplace_back(std::move(points), Shape{}, curve.name());
        }
    }
}

void BrepBuilder::appendOthers() {
    for (const auto& [other, firstBody] : others_) {
        for (Face face : other->faces) {
            *face.body += firstBody;
            for (Loop& loop : face.loops)
                for (EdgeUse& use : loop)
                    *use.edge += model_.edges.size();
            model_.faces.push_back(std::move(face));
        }
        model_.edges.insert(model_.edges.end(), other->edges.begin(), other->edges.end());
    }
}

/// Its own edges are numbered from past the shared ones, until finish() has room for them.
void BrepBuilder::makeFace(Face& face, FaceDraft draft, std::vector<SplineCurve>& ownEdges) const {
    const Mat4& toModel = toModel_[*face.body];
    face.reversed = face.reversed != (draft.surface && draft.surface->turned);
    EdgePoints points;
    points.reserve(face.loops.empty() ? 0 : face.loops[0].size() + face.loops.size());
    for (const Loop& loop : face.loops) {
        for (const EdgeUse& use : loop) {
            const Edge& edge = edges_[*use.edge];
            if (edge.fault)
                throw Error(*edge.fault);
            points.push_back(pointsAlong(edge.path, use.reversed != face.reversed));
        }
    }
    for (std::vector<Path>& loop : draft.ownLoops) {
        chain(loop);
        for (const Path& path : loop)
            points.push_back(pointsAlong(path, face.reversed));
    }
    for (const Vec3& vertex : draft.vertexLoops)
        points.push_back({vertex});
    if (!draft.surface)
        draft.surface = planeThrough(points);
    draft.surface->shape(face, draft.withBorder ? EdgePoints{} : points);
    checkSplinePoints(face.surface.points);

    const auto addLoop = [&](const std::vector<Path>& paths) {
        Loop& loop = face.loops.emplace_back();
        for (const Path& path : paths) {
            for (Path& run : splitAtKinks(path)) {
                loop.push_back({edges_.size() + ownEdges.size()});
                ownEdges.push_back(edgeOf(std::move(run), toModel));
            }
        }
    };
    std::ranges::for_each(draft.ownLoops, addLoop);
    if (draft.withBorder && !face.loops.empty()) {
        for (const std::vector<Path>& loop : Chart(face.surface).border()) {
            addLoop(loop);
            if (face.reversed)
                reverse(face.loops.back());
        }
    }
    for (Vec4& point : face.surface.points)
        point = toModel * point;
    face.gap *= stretchOf(toModel);
    if (glm::determinant(toModel * draft.surface->placement) < 0) {
        face.reversed = !face.reversed; // A mirror turns du x dv to the inside.
        std::ranges::for_each(face.loops, reverse);
    }
}

Model BrepBuilder::finish(std::vector<Node> nodes) {
    model_.nodes = std::move(nodes);
    model_.edges.resize(edges_.size());
    parallelFor(edges_.size(), [&](size_t k) {
        Edge& edge = edges_[k];
        try {
            edge.path = edge.recipe();
            model_.edges[k] = edgeOf(edge.path, toModel_[edge.body]);
        } catch (const Error& error) {
            edge.fault = error;
        }
    });
    std::vector<std::vector<SplineCurve>> ownEdges(model_.faces.size());
    std::vector<std::optional<Error>> faults(model_.faces.size());
    parallelFor(faults.size(), [&](size_t k) {
        try {
            makeFace(model_.faces[k], faceRecipes_[k](), ownEdges[k]);
        } catch (const Error& error) {
            faults[k] = error;
        }
    });
    for (size_t k = 0; k < faults.size(); ++k) {
        Face& face = model_.faces[k];
        if (const std::optional<Error>& fault = faults[k]) {
            // A fault of the file's syntax has its place already.
            const std::string_view cause = fault->what();
            const std::string label = fmt::format("face #{}", face.entity);
            const bool placed = cause.starts_with(source_.name + ":");
            if (!source_.keepGoing && placed)
                fail(fault->kind(), "{} (in {})", cause, label);
            if (!source_.keepGoing)
                fail(ErrorKind::Check, "{}: {} cannot be meshed: {}", source_.name, label, cause);
            source_.findings->add(
                diagnostic(code::damagedInput, 1, "{} cannot be read: {}", label, cause));
            face.surface = {};
            face.loops.clear();
        }
        for (Loop& loop : face.loops)
            for (EdgeUse& use : loop)
                *use.edge += *use.edge >= edges_.size() ? model_.edges.size() - edges_.size() : 0;
        std::ranges::move(ownEdges[k], std::back_inserter(model_.edges));
    }
    appendOthers();
    if (const std::vector<Diagnostic> flaws = flawsAmong(source_.findings->list());
        model_.faces.empty() && !flaws.empty())
        fail(ErrorKind::Input, "{}, and there is no other shape", flaws[0].message);
    if (model_.faces.empty())
        fail(ErrorKind::Input, "{}: it has no surfaces; curves and annotations alone are not read",
             source_.name);
    try {
        checkNodes(model_.nodes);
        appendWires();
        separateSheets(model_, sheets_, repaints_);
        repaintBodies(model_, repaints_);
    } catch (const Error& error) {
        fail(error.kind(), "{}: {}", source_.name, error.what());
    }
    // A body whose every instance is hidden need not be meshed at all.
    const std::vector<std::uint64_t> copies = copiesOfBodies(model_);
    for (size_t k = 0; k < copies.size(); ++k)
        model_.bodies[k].hidden = model_.bodies[k].hidden || copies[k] == 0;
    model_.metresPerUnit = 1e-3;
    model_.up = UpAxis::Z;
    return std::move(model_);
}

Path imageOn(const std::function<Vec3(const Vec2&)>& surface, const Path& trim) {
    constexpr double fitShare = 1e-6; // Of the curve's size. What is left is measured as gap.
    const auto curve = [&](double t) { return surface(Vec2(trim.at(t))); };
    std::vector<double> breaks;
    Bounds box = emptyBox;
    for (size_t k = 0; k <= trim.spans.size(); ++k) {
        breaks.push_back(static_cast<double>(k));
        include(box, curve(breaks.back()));
        include(box, curve(std::max(breaks.back() - 0.4, 0.0)));
    }
    return fitPath(curve, breaks, fitShare * box.diagonal() + 1e-12 * glm::length(box.centre()));
}

void reverse(Loop& loop) {
    std::ranges::reverse(loop);
    for (EdgeUse& use : loop)
        use.reversed = !use.reversed;
}

} // namespace pqtess
