#include "plan/numbering.hpp"

#include "geometry/assembly.hpp"
#include "plan/triangle_lists.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

void addGrids(const MeshedModel& meshed, Plan& plan) {
    const Complex& complex = meshed.complex;
    plan.layouts.resize(complex.faces.size());
    plan.sources.resize(complex.faces.size());
    plan.surface.patches.resize(complex.faces.size());
    plan.surface.seams.resize(complex.edges.size());
    parallelFor(complex.faces.size(), [&](size_t k) {
        plan.sources[k] = complex.faces[k].source;
        if (!complex.faces[k].net)
            return;
        const bool turned = meshed.orientation.turned[k];
        plan.layouts[k] = meshed.meshing.faces[k].grid;
        plan.layouts[k].flags |= turned ? gpu::windingReversed : 0;
        plan.surface.patches[k] = *complex.faces[k].net;
        plan.surface.patches[k].flipped = turned;
    });
    parallelFor(complex.edges.size(), [&](size_t k) {
        if (const Edge& edge = complex.edges[k]; edge.isLinked())
            plan.surface.seams[k] = {edge.path.spans[0], 1, complex.corners[edge.corners[0]],
                                     complex.corners[edge.corners[1]], edge.corners};
    });
}

void addTextures(const MeshedModel& meshed, Plan& plan) {
    for (size_t k = 0; k < plan.sources.size() && meshed.options.uv; ++k) {
        if (const auto& uvs = meshed.complex.faces[k].uvs) {
            plan.textures.resize(plan.sources.size());
            plan.textures[k] = [corners = *uvs](const Vec2f& uv) -> Vec2f {
                const auto& [a, b, c, d] = corners;
                return glm::mix(glm::mix(a, b, double{uv.x}), glm::mix(c, d, double{uv.x}),
                                double{uv.y});
            };
        }
    }
}

void addCurves(const MeshedModel& meshed, Plan& plan) {
    const std::optional<Segments>& even = meshed.options.segments;
    plan.surface.curves = meshed.complex.curves;
    for (const std::vector<Tick>& ticks : meshed.curves)
        plan.curves.push_back(
            {even ? plan.addEven(static_cast<std::uint32_t>(even->u)) : plan.add(ticks), 0});
}

/// What the user has called a face, with no counts.
MeshPart partOf(const Model& model, const FaceSource& source, bool withId) {
    const std::optional<std::uint32_t> id =
        withId ? std::optional(static_cast<std::uint32_t>(
                     source.index + (source.isPatch ? 0 : model.patches.size())))
               : std::nullopt;
    if (source.isPatch)
        return {.name = model.patches[source.index].name(),
                .colour = model.patches[source.index].look().colour,
                .alpha = model.patches[source.index].look().alpha,
                .faceId = id};
    const Face& face = model.faces[source.index];
    return {.name = face.name.empty() && face.body ? model.bodies[*face.body].name : face.name,
            .colour = face.colour,
            .body = face.body,
            .alpha = face.alpha,
            .faceId = id};
}

void describeAccuracy(const MeshedModel& meshed, Plan& plan) {
    const Accuracy& accuracy = meshed.accuracy;
    MeshInfo& info = plan.info;
    info.origin = accuracy.origin;
    plan.placedOrigin = accuracy.placedOrigin;
    info.fitsFloat32 = accuracy.fitsFloat32;
    info.tolerance = meshed.options.segments ? 0 : accuracy.tolerance;
    info.gap = accuracy.modelGap;
    info.openEdges = meshed.orientation.edges.open;
    for (size_t k = 0; k < plan.layouts.size(); ++k) {
        const ComplexFace& face = meshed.complex.faces[k];
        const FaceMesh& mesh = meshed.meshing.faces[k];
        plan.malformed += mesh.malformed;
        // One gap is off the surface, and sewing moves along it. A bare net has paid for its own.
        info.gap = std::max(info.gap,
                            accuracy.stretch *
                                (std::hypot(face.chart ? mesh.gap : 0, face.sewnGap) + face.gap));
        if ((mesh.fault || !face.fault.empty()) && !face.source.isPatch)
            info.failedFaces.push_back(face.source.index);
    }
}

} // namespace

void numberVertices(Plan& plan, const Model& model, bool faceIds, const CagePaint* paint) {
    MeshInfo& info = plan.info;
    if (paint != nullptr)
        paint->describe(info);
    const auto count = [&](size_t item, const MeshPart& share) {
        const MeshPart* last = info.parts.empty() ? nullptr : &info.parts.back();
        if (!last || last->name != share.name || last->colour != share.colour ||
            last->body != share.body || last->alpha != share.alpha ||
            last->faceId != share.faceId || last->texture != share.texture ||
            (share.lines > 0 && last->triangles > 0))
            info.parts.push_back({share.name, 0, 0, 0, share.colour, share.body, share.alpha,
                                  share.faceId, share.texture});
        plan.endsOfParts.resize(info.parts.size());
        plan.endsOfParts.back() = item + 1;
        MeshPart& part = info.parts.back();
        part.vertices += share.vertices;
        part.triangles += share.triangles;
        part.lines += share.lines;
        info.vertices += share.vertices;
        info.triangles += share.triangles;
        info.lines += share.lines;
    };
    for (size_t k = 0; k < plan.layouts.size(); ++k) {
        gpu::Layout& layout = plan.layouts[k];
        layout.firstVertex = static_cast<std::uint32_t>(info.vertices);
        layout.firstTriangle = static_cast<std::uint32_t>(info.triangles);
        const TriangleList* listing = plan.listOf(k);
        if (!listing && layout.u.segments == 0)
            continue;
        MeshPart share = partOf(model, plan.sources[k], faceIds);
        if (paint != nullptr)
            paint->describe(plan.sources[k].index, info.hasUv, share);
        share.vertices = listing ? listing->allVertices() : verticesOf(layout);
        share.triangles = listing ? listing->allTriangles() : trianglesOf(layout);
        count(k, share);
        // The ptex faces of one face of a cage are one run.
        if (!info.faces.empty() && info.faces.back().index == plan.sources[k].index &&
            info.faces.back().isPatch == plan.sources[k].isPatch)
            info.faces.pop_back();
        info.faces.push_back({info.triangles, plan.sources[k].index, plan.sources[k].isPatch});
    }
    for (size_t k = 0; k < plan.curves.size(); ++k) {
        CurveLayout& curve = plan.curves[k];
        curve.firstVertex = static_cast<std::uint32_t>(info.vertices);
        count(plan.layouts.size() + k,
              {model.curves[k].name(), curve.samples.segments + 1, 0, curve.samples.segments});
    }
    if (info.vertices > maxVertices)
        fail(ErrorKind::Limit, "the mesh would have {} vertices, past the limit of {}",
             info.vertices, maxVertices);
}

Plan numberMesh(const MeshedModel& meshed) {
    Plan plan;
    static_cast<TickTable&>(plan) = meshed.meshing.table;
    plan.diagonal = meshed.complex.box.diagonal();
    plan.algorithm = meshed.options.algorithm;
    plan.info.hasUv = meshed.options.uv;
    plan.info.metresPerUnit = meshed.model.metresPerUnit;
    plan.info.up = meshed.model.up;
    plan.info.diagnostics = meshed.diagnostics;
    plan.info.nodes = nodesFor(meshed.model, meshed.complex.frames);
    plan.info.bodies = meshed.model.bodies;
    addGrids(meshed, plan);
    addTextures(meshed, plan);
    addCurves(meshed, plan);
    addTriangleLists(meshed, plan);
    const std::shared_ptr<const CagePaint> paint = CagePaint::of(meshed.model);
    numberVertices(plan, meshed.model, meshed.options.faceIds, paint.get());
    if (plan.info.hasColours)
        plan.colourAt = [paint, sources = plan.sources](size_t item, const Vec2f& uv) {
            return paint->colourOnPatch(sources[item].index, uv);
        };
    describeAccuracy(meshed, plan);
    return plan;
}

} // namespace pqtess
