#pragma once

namespace pqtess::cli {

/// Starts the worker threads, and sees that none has to wait for the caller's core.
void startThreads();

} // namespace pqtess::cli
