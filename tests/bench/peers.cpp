#include "peers.hpp"

#include "support/occt.hpp"

#include <GeomAdaptor_Surface.hxx>
#include <glm/geometric.hpp>
#include <opensubdiv/bfr/refinerSurfaceFactory.h>
#include <opensubdiv/bfr/surface.h>
#include <opensubdiv/far/topologyDescriptor.h>
#include <sisl.h>

#include <memory>

namespace pqtess::bench {
namespace {

std::vector<double> evenParameters(std::size_t segments) {
    std::vector<double> values(segments + 1);
    for (std::size_t k = 0; k <= segments; ++k)
        values[k] = static_cast<double>(k) / static_cast<double>(segments);
    return values;
}

std::vector<double> bezierKnots(int degree) {
    std::vector<double> knots(static_cast<std::size_t>(degree) + 1, 0);
    knots.resize(2 * knots.size(), 1);
    return knots;
}

RowFiller withSisl(const Patch& patch, std::size_t segments) {
    std::vector<double> points;
    for (int j = 0; j <= patch.degreeV(); ++j)
        for (int i = 0; i <= patch.degreeU(); ++i)
            points.insert(points.end(), &patch.point(i, j).x,
                          &patch.point(i, j).x + (patch.rational() ? 4 : 3));
    const int m = patch.degreeU() + 1;
    const int n = patch.degreeV() + 1;
    const std::shared_ptr<SISLSurf> surface(newSurf(m, n, m, n, bezierKnots(m - 1).data(),
                                                    bezierKnots(n - 1).data(), points.data(),
                                                    patch.rational() ? 2 : 1, 3, 1),
                                            freeSurf);
    return [surface, at = evenParameters(segments)](std::size_t from, std::size_t to,
                                                    Vertex* out) mutable {
        thread_local std::vector<Vec3> jets;
        thread_local std::vector<Vec3> normals;
        normals.resize((to - from) * at.size());
        jets.resize(3 * normals.size());
        int status = 0;
        s1506(surface.get(), 1, static_cast<int>(at.size()), at.data(), static_cast<int>(to - from),
              &at[from], &jets[0].x, &normals[0].x, &status);
        for (std::size_t k = 0; k < normals.size(); ++k)
            out[k] = {Vec3f(jets[3 * k]), glm::normalize(Vec3f(normals[k]))};
    };
}

RowFiller withOcct(const Patch& patch, std::size_t segments) {
    return [surface = test::toOcct(patch),
            at = evenParameters(segments)](std::size_t from, std::size_t to, Vertex* out) {
        const GeomAdaptor_Surface cached(surface);
        gp_Pnt point;
        gp_Vec du;
        gp_Vec dv;
        for (std::size_t j = from; j < to; ++j) {
            for (const double u : at) {
                cached.D1(u, at[j], point, du, dv);
                *out++ = {Vec3f(test::fromOcct(point.XYZ())),
                          glm::normalize(Vec3f(test::fromOcct(du.Crossed(dv).XYZ())))};
            }
        }
    };
}

/// The middle face of a 3 x 3 Catmull-Clark mesh is the B-spline patch of its 16 vertices.
RowFiller withOpenSubdiv(const Patch& patch, std::size_t segments) {
    using namespace OpenSubdiv;
    constexpr std::array<std::array<double, 4>, 4> toSpline{
        {{6, -7, 2, 0}, {0, 2, -1, 0}, {0, -1, 2, 0}, {0, 2, -7, 6}}};
    std::array<Vec3f, 16> vertices{};
    for (std::size_t k = 0; k < 16; ++k) {
        Vec3 sum(0);
        for (std::size_t from = 0; from < 16; ++from)
            sum +=
                toSpline[k % 4][from / 4] * toSpline[k / 4][from % 4] * Vec3(patch.points()[from]);
        vertices[k] = Vec3f(sum);
    }
    const std::vector<int> sizes(9, 4);
    std::vector<int> corners;
    for (const int first : {0, 1, 2, 4, 5, 6, 8, 9, 10})
        corners.insert(corners.end(), {first, first + 1, first + 5, first + 4});
    Far::TopologyDescriptor mesh;
    mesh.numVertices = 16;
    mesh.numFaces = 9;
    mesh.numVertsPerFace = sizes.data();
    mesh.vertIndicesPerFace = corners.data();
    using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;
    const std::unique_ptr<Far::TopologyRefiner> refiner(
        Factory::Create(mesh, Factory::Options(Sdc::SCHEME_CATMARK)));
    const auto surface = std::make_shared<Bfr::Surface<float>>();
    Bfr::RefinerSurfaceFactory<>(*refiner).InitVertexSurface(4, surface.get());
    std::vector<Vec3f> points(static_cast<std::size_t>(surface->GetNumPatchPoints()));
    surface->PreparePatchPoints(&vertices[0].x, 3, &points[0].x, 3);

    return [surface, points, at = evenParameters(segments)](std::size_t from, std::size_t to,
                                                            Vertex* out) {
        Vec3f du;
        Vec3f dv;
        for (std::size_t j = from; j < to; ++j) {
            for (const double u : at) {
                const Vec2f uv(u, at[j]);
                surface->Evaluate(&uv.x, &points[0].x, 3, &out->position.x, &du.x, &dv.x);
                out++->normal = glm::normalize(glm::cross(du, dv));
            }
        }
    };
}

} // namespace

std::span<const Peer> peers() {
    static constexpr std::array all{Peer{"SISL", false, withSisl},
                                    Peer{"Open CASCADE", false, withOcct},
                                    Peer{"OpenSubdiv", true, withOpenSubdiv}};
    return all;
}

} // namespace pqtess::bench
