#pragma once

// The stage that turns a complex into one that the real-time passes can take: each face is replaced
// by bicubic cells, and patches and curves stay as they are.

#include "realtime/stand_ins/stand_in.hpp"

namespace pqtess {

/// Gets the new complex of one body, or of all that has none, and a coarse mesh of the same if
/// there is a proven one. Several threads may call it at once.
using CellsHandler = std::function<void(const std::optional<size_t>& body, const Complex& cells,
                                        std::optional<StandIn> coarse)>;

/// Body by body, so that a large model never has all its cells at once. Without `diagnostics` it
/// leaves the bodies out.
void makeCells(const Model& model, const Complex& complex, const RealtimeOptions& options,
               const CellsHandler& take, std::vector<Diagnostic>* diagnostics);

} // namespace pqtess
