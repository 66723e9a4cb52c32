#include "validate/device/frame_check.hpp"

#include "geometry/assembly.hpp"
#include "validate/device/pixel_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <unordered_map>

namespace pqtess {
namespace {

constexpr size_t sampledTriangles = 1500;
/// As a share of the triangles. Rates come from samples, so a few at creases and poles may turn.
constexpr double mostBackward = 5e-4;
/// What lies this near the edge of the view counts as outside. A neighbour is culled by its
/// surface, and the chords along it may cut into the view by the tolerance.
constexpr double rimPixels = 2;
constexpr std::uint32_t onCurve = ~0U;

/// Whether some of a segment is well inside the view, by Liang and Barsky's clipping.
bool crossesView(const View& view, const Vec3& from, const Vec3& to) {
    const auto clearances = [&](const Vec3& point) {
        const Vec4 clip = view.viewProjection * Vec4(point, 1);
        const double x = clip.w * (1 - 2 * rimPixels / view.width),
                     y = clip.w * (1 - 2 * rimPixels / view.height);
        return std::array{x - clip.x, x + clip.x, y - clip.y, y + clip.y, clip.z, clip.w - clip.z};
    };
    const auto a = clearances(from), b = clearances(to);
    double enters = 0, leaves = 1;
    for (size_t k = 0; k < a.size(); ++k) {
        if (a[k] < 0 && b[k] < 0)
            return false;
        if (a[k] < 0)
            enters = std::max(enters, a[k] / (a[k] - b[k]));
        if (b[k] < 0)
            leaves = std::min(leaves, a[k] / (a[k] - b[k]));
    }
    return enters <= leaves;
}

class FrameCheck {
public:
    FrameCheck(const FrameMesh& frame, const RealtimeTessellator& from, const Shot& shot,
               const Yardstick& model)
        : frame_(frame), from_(from), shot_(shot), model_(model),
          report_{.triangles = frame.triangles.size(),
                  .detail = frame.status.detail,
                  .dropped = frame.status.dropped} {}

    FrameReport run(double positionLimit) {
        checkVertices();
        if (report_.passed() && !model_.placedPieces().empty()) {
            findSources();
            checkPositions(positionLimit);
            checkCracks();
            checkPresence();
            checkFacing();
            if (shot_.fitsBudget)
                checkPixels();
        }
        return std::move(report_);
    }

private:
    /// One copy of a piece.
    struct Source {
        VertexSource id;
        size_t piece;
        Mat4 world;
        std::uint32_t group;          ///< The same for all pieces of one copy of a body.
        std::optional<Patch> patch{}; ///< Where it is placed.
    };

    template <class... Args>
    void addFailure(const char* check, Culprit culprit, fmt::format_string<Args...> format,
                    Args&&... args) {
        report_.failures.push_back(
            {check, culprit, fmt::format(format, std::forward<Args>(args)...)});
    }

    Vec3 positionOf(std::uint32_t vertex) const {
        return from_.origin() + Vec3(frame_.vertices[vertex].position);
    }
    const Source& sourceOf(std::uint32_t vertex) const {
        return sources_.at(frame_.parameters[vertex].patch);
    }

    std::string pieceName(size_t piece) const {
        const size_t patches = model_.patches().size();
        return piece < patches ? fmt::format("patch {}", piece)
                               : fmt::format("face {}", piece - patches);
    }

    std::string placeOf(std::uint32_t vertex) const {
        const Vec3 at = positionOf(vertex);
        return fmt::format("{} near ({:.6g}, {:.6g}, {:.6g})", pieceName(sourceOf(vertex).piece),
                           at.x, at.y, at.z);
    }

    bool isInView(const Vec3& from, const Vec3& to) const {
        return std::ranges::any_of(shot_.views,
                                   [&](const View& view) { return crossesView(view, from, to); });
    }

    /// The other checks rely on this one.
    void checkVertices() {
        const std::uint32_t sources = from_.sources();
        std::uint64_t& wrong = report_.wrongVertices;
        for (size_t k = 0; k < frame_.vertices.size(); ++k) {
            const auto& [position, normal] = frame_.vertices[k];
            const auto [u, v, source] = frame_.parameters[k];
            const bool isRight = std::isfinite(glm::length(Vec3(position))) &&
                                 (source == onCurve ||
                                  (source < sources && std::abs(glm::length(normal) - 1) < 1e-4F &&
                                   u >= 0 && u <= 1 && v >= 0 && v <= 1));
            wrong += isRight ? 0 : 1;
        }
        for (const Triangle& triangle : frame_.triangles)
            for (const std::uint32_t vertex : triangle)
                wrong +=
                    vertex < frame_.vertices.size() && frame_.parameters[vertex].patch != onCurve
                        ? 0U
                        : 1U;
        for (const Line& line : frame_.lines)
            wrong += std::ranges::max(line) < frame_.vertices.size() ? 0U : 1U;
        if (wrong > 0)
            addFailure("vertices", Culprit::Driver,
                       "{} vertices or indices are not finite, or are out of their range", wrong);
        if (frame_.triangles.empty() && frame_.lines.empty())
            addFailure("vertices", Culprit::Model, "the frame is empty");
    }

    void findSources() {
        isOfStandIn_.resize(frame_.vertices.size());
        const auto isAtZero = [&](std::uint32_t k) {
            return frame_.parameters[k].u == 0 && frame_.parameters[k].v == 0;
        };
        for (const Triangle& triangle : frame_.triangles)
            if (std::ranges::all_of(triangle, isAtZero))
                for (const std::uint32_t vertex : triangle)
                    isOfStandIn_[vertex] = true;
        for (const VertexParameters& at : frame_.parameters) {
            if (at.patch == onCurve || sources_.contains(at.patch))
                continue;
            const VertexSource id = from_.sourceOf(at.patch);
            const size_t piece = id.index + (id.isPatch ? 0 : model_.patches().size());
            const auto next = static_cast<std::uint32_t>(groups_.size());
            Source source{id, piece, shot_.copies.at(id.instance) * model_.worldOf(id.node),
                          groups_.try_emplace({id.instance, id.node, model_.bodyOf(piece)}, next)
                              .first->second};
            if (id.isPatch) {
                const Patch& patch = model_.patches()[piece];
                std::vector<Vec4> points(patch.points().begin(), patch.points().end());
                for (Vec4& point : points)
                    point = source.world * point;
                source.patch.emplace(patch.degreeU(), patch.degreeV(), std::move(points));
            }
            sources_.emplace(at.patch, std::move(source));
        }
    }

    /// The parameters of a vertex on a face are those of its cell, so only patches can be checked.
    void checkPositions(double limit) {
        std::uint32_t worst = 0;
        for (std::uint32_t k = 0; k < frame_.vertices.size(); ++k) {
            const VertexParameters& at = frame_.parameters[k];
            if (at.patch == onCurve || !sourceOf(k).patch)
                continue;
            const Source& source = sourceOf(k);
            // Rounding grows with a copy's size, and with its distance from the origin.
            const double size = std::max(model_.diagonal() * stretchOf(source.world),
                                         glm::length(Vec3(source.world[3])));
            const std::optional<double> sewing = model_.sewingAt(source.piece, at.u, at.v);
            const double distance =
                sewing ? std::max(distanceToPatch(*source.patch, positionOf(k), {at.u, at.v}, 0) -
                                      *sewing * stretchOf(source.world),
                                  0.0)
                       : glm::distance(positionOf(k), evaluate(*source.patch, at.u, at.v).position);
            const double error = distance / size;
            if (error > report_.positionError.value_or(-1))
                std::tie(report_.positionError, worst) = std::pair(error, k);
        }
        if (report_.positionError > limit)
            addFailure("positions", Culprit::Driver,
                       "a vertex of {} is off by {:.3g} of the diagonal, where {:g} is allowed",
                       placeOf(worst), *report_.positionError, limit);
    }

    /// Its ends must be on the border. So must its middle, since a chord may join two points there.
    bool isOnBorder(const OpenSide& side) const {
        const Source& source = sourceOf(side.from);
        const Mat4 back = glm::inverse(source.world);
        const auto isNear = [&](const Vec3& point, double allowed) {
            return model_.hasBorderNear(
                model_.bodyOf(source.piece),
                isOfStandIn_[side.from] ? std::nullopt : std::optional(side.isAlone),
                transformed(back, point), model_.slack() + allowed * stretchOf(back));
        };
        const Vec3 from = positionOf(side.from), to = positionOf(side.to),
                   middle = (from + to) / 2.0;
        double sag = HUGE_VAL;
        for (const View& view : shot_.views)
            if (shot_.fitsBudget && inView(view, middle))
                sag = std::min(sag, rimPixels / pixelsOf(view, middle, 1));
        // A stand-in's border is as far from the model's as any of its points may be.
        if (isOfStandIn_[side.from])
            return std::ranges::all_of(std::array{from, to}, [&](const Vec3& end) {
                return isNear(
                    end, std::min(allowedAt(end), model_.diagonal() * stretchOf(source.world)));
            });
        return isNear(from, 0) && isNear(to, 0) && (sag == HUGE_VAL || isNear(middle, sag));
    }

    void checkCracks() {
        std::vector<std::uint32_t> groups(frame_.vertices.size(), onCurve);
        for (std::uint32_t k = 0; k < groups.size(); ++k)
            if (frame_.parameters[k].patch != onCurve)
                groups[k] = sourceOf(k).group;
        std::vector<OpenSide> cracks = openSidesOf(frame_.vertices, frame_.triangles, groups);
        std::erase_if(cracks, [&](const OpenSide& side) {
            return !isInView(positionOf(side.from), positionOf(side.to)) || isOnBorder(side);
        });
        report_.cracks = cracks.size();
        if (!cracks.empty())
            addFailure("cracks", Culprit::Model,
                       "{} sides of triangles have no opposite, such as one on {}", cracks.size(),
                       placeOf(cracks[0].from));
    }

    /// The distance that keeps the tolerance at a point, in every view.
    double allowedAt(const Vec3& point) const {
        double allowed = HUGE_VAL;
        for (const View& view : shot_.views)
            if (crossesView(view, point, point))
                allowed =
                    std::min(allowed, view.pixelTolerance / (report_.detail * report_.detail) /
                                          pixelsOf(view, point, 1));
        return allowed;
    }

    bool isCovered(const Vec3& point, std::span<const Triangle> triangles, double slack) const {
        const double allowed = allowedAt(point);
        return std::ranges::any_of(triangles, [&](const Triangle& t) {
            return distanceToTriangle(point, {positionOf(t[0]), positionOf(t[1]),
                                              positionOf(t[2])}) <= allowed + slack;
        });
    }

    /// A body that is left out whole leaves no crack. The stand-in of a small one may lack a face,
    /// if its other triangles are near enough.
    void checkPresence() {
        constexpr size_t probes =
            8; // Triangles of a piece. More would only find it at the view's edge.
        std::set<std::tuple<size_t, std::optional<size_t>, size_t>> drawn;
        std::vector<std::vector<Triangle>> ofStandIns(groups_.size());
        std::uint32_t last = onCurve;
        for (const Triangle& triangle : frame_.triangles) {
            if (isOfStandIn_[triangle[0]])
                ofStandIns[sourceOf(triangle[0]).group].push_back(triangle);
            if (const std::uint32_t own = frame_.parameters[triangle[0]].patch;
                std::exchange(last, own) != own) {
                const Source& source = sourceOf(triangle[0]);
                drawn.emplace(source.id.instance, source.id.node, source.piece);
            }
        }
        std::vector<size_t> missing;
        for (size_t copy = 0; copy < shot_.copies.size(); ++copy) {
            for (const auto& [piece, node] : model_.placedPieces()) {
                const Mat4 world = shot_.copies[copy] * model_.worldOf(node);
                const auto group = groups_.find({copy, node, model_.bodyOf(piece)});
                const auto isMissed = [&](const Vec3& own) {
                    const Vec3 point = transformed(world, own);
                    return isInView(point, point) &&
                           (group == groups_.end() ||
                            !isCovered(point, ofStandIns[group->second],
                                       model_.slack() * stretchOf(shot_.copies[copy])));
                };
                if (!drawn.contains({copy, node, piece}) &&
                    std::ranges::any_of(model_.pointsOn(piece, probes), isMissed))
                    missing.push_back(piece);
            }
        }
        report_.missing = missing.size();
        if (!missing.empty())
            addFailure("missing", Culprit::Model,
                       "{} patches or faces in view have no triangle, such as {}{}", missing.size(),
                       pieceName(missing[0]),
                       report_.dropped > 0 ? "; not all copies fit the budget" : "");
    }

    void checkFacing() {
        std::vector<std::uint32_t> backward;
        for (const Triangle& triangle : frame_.triangles) {
            const Vertex &a = frame_.vertices[triangle[0]], &b = frame_.vertices[triangle[1]],
                         &c = frame_.vertices[triangle[2]];
            const Vec3 normal = glm::cross(Vec3(b.position) - Vec3(a.position),
                                           Vec3(c.position) - Vec3(a.position));
            if (glm::dot(normal, Vec3(a.normal + b.normal + c.normal)) < 0)
                backward.push_back(triangle[0]);
        }
        report_.backwardTriangles = backward.size();
        if (static_cast<double>(backward.size()) >
            mostBackward * static_cast<double>(frame_.triangles.size()))
            addFailure(
                "backward", Culprit::Model,
                "{} triangles face against their normals, which is over {:g}%, such as one on {}",
                backward.size(), 100 * mostBackward, placeOf(backward[0]));
    }

    /// Of the middle of one side, beyond the slack. Absent if that is out of view, or is within a
    /// slack that is wider than the tolerance, and so proves nothing.
    std::optional<double> pixelErrorOnFace(const Triangle& triangle, size_t side, const View& view,
                                           double enough) const {
        const Vec3 point =
            (positionOf(triangle[side]) + positionOf(triangle[(side + 1) % 3])) / 2.0;
        if (!inView(view, point))
            return std::nullopt;
        const Source& source = sourceOf(triangle[0]);
        const double scale = pixelsOf(view, point, 1),
                     slack = model_.slack() * stretchOf(shot_.copies[source.id.instance]);
        const double excess =
            model_.distanceTo(source.piece, source.world, point, slack + enough / scale) - slack;
        if (excess <= 0 && scale * slack > view.pixelTolerance)
            return std::nullopt;
        return scale * std::max(excess, 0.0);
    }

    void checkPixels() {
        const std::vector<Triangle>& triangles = frame_.triangles;
        std::uint32_t worst = 0;
        for (const View& view : shot_.views) {
            for (size_t k = 0; k < triangles.size(); k += 1 + triangles.size() / sampledTriangles) {
                const std::optional<Patch>& patch = sourceOf(triangles[k][0]).patch;
                const double enough = report_.pixels.value_or(0);
                const std::optional<double> error =
                    patch ? pixelErrorOf(frame_, triangles[k], *patch, view, from_.origin(), enough)
                          : pixelErrorOnFace(triangles[k], k % 3, view, enough);
                if (error > report_.pixels)
                    std::tie(report_.pixels, worst) = std::pair(error, triangles[k][0]);
            }
        }
        if (const double allowed = shot_.views[0].pixelTolerance; report_.pixels > allowed)
            addFailure("pixels", Culprit::Model,
                       "a triangle on {} is {:.2f} pixels off, where {:g} are allowed",
                       placeOf(worst), *report_.pixels, allowed);
    }

    const FrameMesh& frame_;
    const RealtimeTessellator& from_;
    const Shot& shot_;
    const Yardstick& model_;
    std::unordered_map<std::uint32_t, Source> sources_; ///< By VertexParameters::patch.
    /// By instance, node and body.
    std::map<std::tuple<size_t, std::optional<size_t>, std::uint32_t>, std::uint32_t> groups_;
    std::vector<bool> isOfStandIn_; ///< By vertex.
    FrameReport report_;
};

} // namespace

FrameReport checkFrame(const FrameMesh& frame, const RealtimeTessellator& from, const Shot& shot,
                       const Yardstick& model, double positionLimit) {
    return FrameCheck(frame, from, shot, model).run(positionLimit);
}

std::uint64_t hashOf(const FrameMesh& frame) {
    const auto hashOfBytes = [](const auto& value) -> std::uint64_t {
        return std::hash<std::string_view>()(
            {reinterpret_cast<const char*>(&value), sizeof(value)});
    };
    std::vector<std::uint64_t> ofVertex(frame.vertices.size());
    for (size_t k = 0; k < ofVertex.size(); ++k)
        ofVertex[k] = hashOfBytes(
            std::array{hashOfBytes(frame.vertices[k]), hashOfBytes(frame.parameters[k])});
    std::uint64_t sum = 0;
    const auto add = [&](std::span<const std::uint32_t> corners) {
        std::array<std::uint64_t, 3> hashes{};
        for (size_t k = 0; k < corners.size(); ++k)
            hashes[k] = corners[k] < ofVertex.size() ? ofVertex[corners[k]] : 1;
        sum += hashOfBytes(hashes);
    };
    std::ranges::for_each(frame.triangles, add);
    std::ranges::for_each(frame.lines, add);
    return sum;
}

} // namespace pqtess
