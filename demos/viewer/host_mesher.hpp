#pragma once

// The real-time path takes no trimmed faces. A model that has them is meshed on the host instead,
// in the background, and again whenever the camera needs another tolerance.

#include <pqtess/mesh.hpp>
#include <pqtess/options.hpp>

#include <atomic>
#include <future>
#include <memory>

namespace pqtess::viewer {

/// A mesh as the viewer's shaders read it.
struct HostMesh {
    Vec3 origin{0};
    double tolerance = 0;
    std::vector<Vertex> vertices;
    /// The triangles, then the lines of curves, then those around the faces.
    std::vector<std::uint32_t> indices;
    std::uint32_t firstLine = 0, firstEdge = 0;
    /// For each vertex, as in VertexParameters: its colour in place of u, nothing, and its face.
    std::vector<std::uint32_t> parameters;
    std::vector<std::string> notes;
    std::size_t failedFaces = 0;
};

class HostMesher {
public:
    /// Makes a first, coarse mesh at once. Throws if there is none.
    HostMesher(Model model, MeshOptions options);
    HostMesher(const HostMesher&) = delete;
    HostMesher& operator=(const HostMesher&) = delete;
    ~HostMesher() { cancelled_ = true; }

    /// Asks for a tolerance, or for an even grid unless `segments` is 0. Without `wait` it returns
    /// at once, and a later call takes up the result.
    void request(double tolerance, int segments, bool wait);
    bool busy() const { return job_.valid(); }
    /// The latest that is finished.
    const std::shared_ptr<const HostMesh>& mesh() const { return mesh_; }
    /// Below 1 if the limit on triangles has kept the mesh coarser than was asked for.
    double detail() const { return detail_; }

private:
    struct Request {
        double tolerance;
        int segments;

        bool operator==(const Request&) const = default;
    };

    HostMesh make(Request wanted) const;
    void collect();

    Model model_;
    MeshOptions options_;
    double coarsest_;
    double finest_ = 0;
    double detail_ = 1;
    Request asked_;
    std::atomic<bool> cancelled_ = false;
    std::shared_ptr<const HostMesh> mesh_;
    std::future<HostMesh> job_; ///< Last, so that it is waited for first.
};

} // namespace pqtess::viewer
