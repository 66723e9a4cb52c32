#include "host_mesher.hpp"

#include <pqtess/tessellator.hpp>

#include <glm/packing.hpp>

#include <algorithm>
#include <cmath>

namespace pqtess::viewer {
namespace {

constexpr double coarsestShare = 1.0 / 512; // Of the diagonal.
/// The whole model is refined, in view or not, so refining stops at about this many triangles.
constexpr double mostTriangles = 1.5e6;

/// The edges that only one triangle of a face has.
void addOutline(std::span<const Triangle> face, std::vector<std::uint32_t>& indices) {
    std::vector<Line> edges;
    for (const Triangle& triangle : face)
        for (std::size_t k = 0; k < 3; ++k)
            edges.push_back({triangle[k], triangle[(k + 1) % 3]});
    std::ranges::sort(edges);
    for (const Line& edge : edges)
        if (!std::ranges::binary_search(edges, Line{edge[1], edge[0]}))
            indices.insert(indices.end(), edge.begin(), edge.end());
}

void layOut(const Model& model, Mesh mesh, HostMesh& host) {
    for (const Triangle& triangle : mesh.triangles)
        host.indices.insert(host.indices.end(), triangle.begin(), triangle.end());
    host.firstLine = static_cast<std::uint32_t>(host.indices.size());
    for (const Line& line : mesh.lines)
        host.indices.insert(host.indices.end(), line.begin(), line.end());
    host.firstEdge = static_cast<std::uint32_t>(host.indices.size());

    host.parameters.resize(3 * mesh.vertices.size());
    std::uint64_t first = 0;
    for (const FaceRun& run : mesh.info.faces) {
        const auto triangles = std::span(mesh.triangles).subspan(first, run.endTriangle - first);
        first = run.endTriangle;
        std::uint32_t paint = 0;
        if (!run.isPatch)
            if (const auto& colour = model.faces[run.index].colour)
                paint = glm::packUnorm4x8({*colour, 1});
        for (const Triangle& triangle : triangles) {
            for (const std::size_t vertex : triangle) {
                host.parameters[3 * vertex] = paint;
                host.parameters[3 * vertex + 2] = run.index;
            }
        }
        if (!run.isPatch)
            addOutline(triangles, host.indices);
    }
    host.origin = mesh.info.origin;
    host.tolerance = mesh.info.tolerance;
    host.failedFaces = mesh.info.failedFaces.size();
    host.vertices = std::move(mesh.vertices);
}

} // namespace

HostMesher::HostMesher(Model model, MeshOptions options)
    : model_(std::move(model)), options_(std::move(options)),
      coarsest_(coarsestShare * model_.bounds().diagonal()), asked_{coarsest_, 0},
      mesh_(std::make_shared<HostMesh>(make(asked_))) {}

HostMesh HostMesher::make(Request wanted) const {
    HostMesh host;
    MeshOptions options = options_;
    if (wanted.segments > 0)
        options.segments = Segments{wanted.segments};
    else
        options.tolerance = wanted.tolerance;
    options.onProgress = [this](double, std::uint64_t) { return !cancelled_; };
    options.onNote = [&](const std::string& note) { host.notes.push_back(note); };
    layOut(model_, Tessellator({.backend = Backend::Cpu}).tessellate(model_, options), host);
    return host;
}

void HostMesher::collect() {
    try {
        mesh_ = std::make_shared<HostMesh>(job_.get());
    } catch (const Error& error) {
        // The mesh on the screen is still right, so a finer one is not tried again.
        if (error.kind() == ErrorKind::Cancelled)
            asked_ = {mesh_->tolerance, 0};
        else if (asked_.segments == 0)
            finest_ = 2 * asked_.tolerance;
    }
    cancelled_ = false;
}

void HostMesher::request(double tolerance, int segments, bool wait) {
    if (busy() && (wait || job_.wait_for(std::chrono::seconds(0)) == std::future_status::ready))
        collect();
    // Triangles grow as one over the tolerance. Steps of two keep small zooms from meshing again.
    const double affordable =
        std::max(finest_, mesh_->tolerance * mesh_->firstLine / (3 * mostTriangles));
    double step = coarsest_;
    while (step > tolerance && step / 2 >= affordable && step > 1e-9 * coarsest_)
        step /= 2;
    const bool suffices = segments == 0 && asked_.segments == 0 && asked_.tolerance <= step &&
                          asked_.tolerance > step / 8;
    if (const Request wanted{segments > 0 ? 0 : step, segments}; !suffices && wanted != asked_) {
        cancelled_ = busy();
        if (!busy()) {
            asked_ = wanted;
            job_ = std::async(std::launch::async, &HostMesher::make, this, wanted);
        }
    }
    if (wait && busy())
        collect();
    detail_ = busy() || segments > 0 ? 1 : std::min(std::sqrt(tolerance / mesh_->tolerance), 1.0);
}

} // namespace pqtess::viewer
