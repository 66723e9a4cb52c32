// Linux often queues a new thread behind the one that made it, though another core is idle, and
// moves it only at the next tick. Those milliseconds are a tenth of a run on a CAD file. So the
// main thread steps aside once, and a worker that finds itself on that core leaves it. No thread
// stays bound to a core.

#include "threads.hpp"

#ifdef __linux__
#include <sched.h>
#include <tbb/parallel_for.h>
#include <tbb/task_scheduler_observer.h>
#endif

namespace pqtess::cli {

#ifdef __linux__
namespace {

void leaveCore(std::size_t core) {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) != 0)
        return;
    cpu_set_t others = allowed;
    CPU_CLR(core, &others);
    if (sched_setaffinity(0, sizeof others, &others) == 0)
        sched_setaffinity(0, sizeof allowed, &allowed);
}

class Spreader final : public tbb::task_scheduler_observer {
public:
    Spreader() { observe(true); }
    Spreader(const Spreader&) = delete;
    Spreader& operator=(const Spreader&) = delete;
    ~Spreader() override { observe(false); }

    void on_scheduler_entry(bool isWorker) override {
        if (isWorker && home_ >= 0 && sched_getcpu() == home_)
            leaveCore(static_cast<std::size_t>(home_));
    }

private:
    int home_ = sched_getcpu();
};

} // namespace

void startThreads() {
    const Spreader spreader;
    tbb::parallel_for(0, 2, [](int) { sched_yield(); });
}
#else
void startThreads() {}
#endif

} // namespace pqtess::cli
