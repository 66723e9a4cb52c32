#pragma once

namespace pqtess::cli {

/// Sets the C library's allocator for one short job. It changes no result.
void prepareHeap();

} // namespace pqtess::cli
