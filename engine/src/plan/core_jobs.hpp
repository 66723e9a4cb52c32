#pragma once

#include "plan/span_nets.hpp"

namespace pqtess {

/// The jobs that make the core of a mesh. Their ticks are added to `table`.
CoreJobs jobsOfCore(const TriangleMesh& mesh, bool turned, SpanNets& nets, TickTable& table);

} // namespace pqtess
