#pragma once

#include "meshing/crossings.hpp"
#include "meshing/strategy.hpp"

#include <map>

namespace pqtess {

/// Decides, round by round, which faces of one solid are meshed finer because they cross.
class SolidRefinement {
public:
    explicit SolidRefinement(std::vector<size_t> faces) : faces_(std::move(faces)) {}

    /// Sets FaceMesh::crossing, changes budgets, and returns the faces that are to be meshed again
    /// for that. Once it has returned none it does nothing. `turned` says which faces look against
    /// their shells.
    std::vector<size_t> advance(const MeshingTask& task, const std::vector<bool>& turned,
                                Meshing& meshing, std::span<ErrorBudget> budgets);

private:
    /// What is known of two faces that cross.
    struct Record {
        size_t crossing = 0;  ///< In triangles: those that cross,
        size_t concerned = 0; ///< and all of both faces.
        int setbacks = 0;
        bool hasGrown = true; ///< Whether the last round has added many to those.
        bool isHopeless = false;
        bool wasWall = false; ///< Whether they have ever crossed all over.
    };
    using Records = std::map<std::pair<size_t, size_t>, Record>; ///< By places in `faces_`.

    CrossingSearch::Meshes search(const MeshingTask& task, const std::vector<bool>& turned,
                                  Meshing& meshing);
    Records judge(const MeshingTask& task, const Meshing& meshing,
                  const CrossingSearch::Meshes& searched) const;
    std::vector<size_t> refine(const Meshing& meshing, std::span<ErrorBudget> budgets) const;

    std::vector<size_t> faces_;
    std::optional<CrossingSearch> search_;
    Records records_;
    /// The finest budgets of a face that have cured anything, and a wall.
    struct Worthwhile {
        double forAny, forWall;
    };
    std::vector<Worthwhile> worthwhile_;
    enum { Refining, Undoing, Settled } stage_ = Refining;
};

/// The bodies that are solids, and the other shells that are closed.
std::vector<SolidRefinement> solidsOf(const Complex& complex, std::span<const ShellMember> members);

} // namespace pqtess
