#pragma once

// How a face asks for one more sample on an edge.

#include "meshing/outline/outline.hpp"

namespace pqtess {

/// A segment is straight in the parameters, and so runs partly outside its face. This is how far
/// the surface at its middle is from its chord; zero on a plane or a patch.
double strayOf(const FaceTask& task, const Outline& outline, const OutlineSegment& segment);

/// On the piece of the edge that a segment stands for, the place that is nearest to a point.
EdgeTick placeBeside(const FaceTask& task, const OutlineSegment& segment, const Vec3& point);

/// Asks for a sample within a segment. Returns false if it may not, or if that is too near an end.
bool requestSplit(const FaceTask& task, const OutlineSegment& segment, EdgeTick place,
                  std::vector<EdgeSplit>& splits);
bool requestSplitInMiddle(const FaceTask& task, const OutlineSegment& segment,
                          std::vector<EdgeSplit>& splits);
/// The same abreast of a point.
bool requestSplitBeside(const FaceTask& task, const OutlineSegment& segment, const Vec3& point,
                        std::vector<EdgeSplit>& splits);

/// The same, but only if the point is nearer to the edge than the edge is to its chord there.
bool requestSplitIfHugged(const FaceTask& task, const Outline& outline,
                          const OutlineSegment& segment, const Vec3& point,
                          std::vector<EdgeSplit>& splits);

} // namespace pqtess
