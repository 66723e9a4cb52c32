#pragma once

#include "meshing/core/probes.hpp"

namespace pqtess {

/// A rectangle of probes that is to get one grid.
struct PanelPlan {
    CellRange range;
    bool crossed;
    std::array<std::vector<double>, 2> densities; ///< Lines for a unit, at each line of probes.
    Runs wasteful{}; ///< The cells of the probes in which the front does much better.
};

struct Panelling {
    Probes probes;
    std::vector<PanelPlan> panels{};
    double onGrids = 0, listed = 0; ///< Roughly its triangles,
    double byFrontAlone = 0;        ///< and those that the face would have without a core.
};

/// It takes no longer for a billion triangles than for a million.
Panelling planPanels(Probes probes, const CoreTask& task);

/// With their lines, and the cells that keep clear of the outline. None of them is proven yet.
std::vector<Panel> layPanels(const Panelling& plan, const CoreTask& task, const Coverage& coverage);

/// Whether a core is still well inside its face, once that has got more samples on its edges.
bool keepsClear(const Core& core, const Coverage& coverage);

} // namespace pqtess
