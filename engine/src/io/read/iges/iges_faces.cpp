// A boundary may be given in space, in the surface's parameters, or both. The one in space is
// preferred, since neighbours have it in common, unless the two differ and the file prefers the
// other. The one in the parameters also tells which way round the loop goes.
#include "io/read/iges/iges_faces.hpp"

#include "geometry/trims.hpp"
#include "io/read/iges/iges_geometry.hpp"
#include "io/read/iges/iges_types.hpp"

#include <algorithm>

namespace pqtess::iges {
namespace {

struct Outline {
    std::vector<Path> inSpace, inParameters;
    bool prefersParameters = false;
};

/// Twice the area that it encloses, roughly.
double signedArea(const std::vector<Path>& loop) {
    std::vector<Vec2> points;
    for (const Path& path : loop)
        for (size_t k = 0; k <= 3 * path.spans.size(); ++k)
            points.emplace_back(path.at(static_cast<double>(k) / 3));
    double area = 0;
    for (size_t k = 2; k < points.size(); ++k)
        area += cross(points[k - 1] - points[0], points[k] - points[0]);
    return area;
}

/// Whether each curve has an end near one of the next.
bool closes(const std::vector<Path>& loop) {
    constexpr double openingShare = 0.01;
    Bounds box = emptyBox;
    double opening = 0;
    for (size_t k = 0; k < loop.size(); ++k) {
        const Path &path = loop[k], &next = loop[(k + 1) % loop.size()];
        include(box, path.box());
        double least = glm::distance(path.back(), next.front());
        if (loop.size() > 1)
            least = std::min({least, glm::distance(path.back(), next.back()),
                              glm::distance(path.front(), next.front()),
                              glm::distance(path.front(), next.back())});
        opening = std::max(opening, least);
    }
    return !loop.empty() && opening <= openingShare * box.diagonal();
}

Outline outlineOf(const Entity& entity, GeometryReader& reader) {
    Outline outline;
    Parameters values(entity);
    if (entity.type == CurveOnSurface) {
        values.skip(2);
        for (std::vector<Path>* paths : {&outline.inParameters, &outline.inSpace})
            if (const Entity* curve = values.optionalEntity())
                *paths = reader.segments(*curve);
        outline.prefersParameters = values.left() > 0 && values.integer() == 1;
    } else if (entity.type == Boundary) {
        values.skip(1);
        outline.prefersParameters = values.integer() == 2;
        values.skip(1);
        for (size_t left = values.count(3); left > 0; --left) {
            std::vector<Path> paths = reader.segments(values.entity());
            if (constexpr int against = 2; values.integer() == against)
                reverse(paths);
            std::ranges::move(paths, std::back_inserter(outline.inSpace));
            for (size_t trims = values.count(); trims > 0; --trims)
                std::ranges::move(reader.segments(values.entity()),
                                  std::back_inserter(outline.inParameters));
        }
    } else {
        return {reader.segments(entity), {}};
    }
    if (outline.inSpace.empty() && outline.inParameters.empty())
        entity.refuse("it has no curve");
    const Mat4 placement = placementOf(entity);
    for (Path& path : outline.inSpace)
        path.transform(placement);
    return outline;
}

/// Whether the loop in space is where the one in the parameters is.
bool agrees(const SourceSurface& surface, const std::vector<Path>& trims,
            const std::vector<Path>& loop) {
    constexpr double apartShare = 1e-3; // Of the loop's size. Exporters' own errors stay below it.
    constexpr int samples = 11;
    Path whole;
    for (const Path& path : loop)
        whole.append(path);
    const auto pointAt = surface.evaluator();
    const double reach = apartShare * whole.box().diagonal();
    for (const Path& trim : trims)
        for (int k = 0; k < samples; ++k)
            if (const Vec3 point = pointAt(Vec2(trim.at(trim.end() * (k + 0.5) / samples)));
                glm::distance(point, whole.at(whole.nearest(point))) > reach)
                return false;
    return true;
}

void addOutlines(FaceDraft& draft, std::vector<Outline> outlines) {
    std::vector<double> areas;
    areas.reserve(outlines.size());
    for (const Outline& outline : outlines)
        areas.push_back(signedArea(outline.inParameters));
    const auto outer =
        std::ranges::max_element(areas, {}, [](double area) { return std::abs(area); }) -
        areas.begin();
    for (size_t k = 0; k < outlines.size(); ++k) {
        std::vector<Path>& loop = draft.ownLoops.emplace_back(std::move(outlines[k].inSpace));
        if (!outlines[k].inParameters.empty() &&
            (!closes(loop) || (outlines[k].prefersParameters &&
                               !agrees(*draft.surface, outlines[k].inParameters, loop)))) {
            const auto surface = draft.surface->evaluator();
            loop.clear();
            for (const Path& trim : outlines[k].inParameters)
                loop.push_back(imageOn(surface, trim));
        }
        if (static_cast<size_t>(outer) == k && !draft.withBorder ? areas[k] < 0 : areas[k] > 0)
            reverse(loop);
    }
}

const Entity& borderOfPlane(const Entity& plane) {
    Parameters values(plane);
    values.skip(4);
    return values.entity();
}

FaceDraft unplacedFaceOf(const Entity& entity) {
    GeometryReader reader;
    Parameters values(entity);
    values.skip(entity.type == BoundedSurface || entity.type == Associativity ? 1 : 0);
    const size_t holes = entity.type == Associativity ? values.count() : 0;
    const Entity& surface = entity.type == Plane ? entity : values.entity();
    FaceDraft draft{reader.surface(surface)};
    std::vector<Outline> outlines;
    if (entity.type == TrimmedSurface) {
        values.skip(1);
        const size_t inner = values.count();
        const Entity* outer = values.optionalEntity();
        if (outer)
            outlines.push_back(outlineOf(*outer, reader));
        else if (surface.type == Plane)
            outlines.push_back(outlineOf(borderOfPlane(surface), reader));
        draft.withBorder = outlines.empty();
        for (size_t k = 0; k < inner; ++k)
            outlines.push_back(outlineOf(values.entity(), reader));
    } else if (entity.type == BoundedSurface) {
        for (size_t left = values.count(); left > 0; --left)
            outlines.push_back(outlineOf(values.entity(), reader));
    } else {
        for (size_t k = 0; k <= holes; ++k) {
            const Entity& plane = k == 0 ? surface : values.entity();
            for (Path& path :
                 outlines.emplace_back(outlineOf(borderOfPlane(plane), reader)).inSpace)
                path.transform(placementOf(plane));
        }
    }
    addOutlines(draft, std::move(outlines));
    return draft;
}

} // namespace

bool isLooseFace(const Entity& entity) {
    constexpr int boundedPlane = 1, planeWithHoles = 9;
    return entity.type == TrimmedSurface || entity.type == BoundedSurface ||
           isBoundedSurface(entity) || (entity.type == Plane && entity.form == boundedPlane) ||
           (entity.type == Associativity && entity.form == planeWithHoles);
}

FaceDraft looseFaceOf(const Entity& entity) {
    if (isBoundedSurface(entity))
        return {GeometryReader().surface(entity)};
    FaceDraft draft = unplacedFaceOf(entity);
    if (entity.transform != 0 && entity.type != Plane) {
        const Mat4 placement = placementOf(entity);
        draft.surface->placement = placement * draft.surface->placement;
        for (std::vector<Path>& loop : draft.ownLoops)
            for (Path& path : loop)
                path.transform(placement);
    }
    return draft;
}

} // namespace pqtess::iges
