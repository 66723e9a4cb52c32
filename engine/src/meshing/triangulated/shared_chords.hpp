#pragma once

#include "meshing/outline/face_task.hpp"

namespace pqtess {

/// Where two faces join the same two samples, four triangles would meet in that edge. One of them,
/// a curved one if there is one, has to do without. Returns those faces, each with the chord.
std::vector<std::pair<std::uint32_t, Chord>> chordsToGiveUp(const Complex& complex,
                                                            std::span<const FaceMesh> meshes,
                                                            std::span<const EdgeSamples> samples);

} // namespace pqtess
