// A run on a CAD file lasts some tens of milliseconds, and a tenth of that is spent on getting
// fresh pages from the kernel. So the heap grows in large steps, keeps what is freed, and starts on
// huge pages. Memory that is never touched costs nothing.

#include "heap.hpp"

#include <cstdint>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

namespace pqtess::cli {

void prepareHeap() {
#ifdef __GLIBC__
    constexpr int step = 16 << 20; // Larger blocks are mapped by themselves, and given back.
    constexpr std::size_t hugePage = 2 << 20;
    mallopt(M_TOP_PAD, step);
    mallopt(M_MMAP_THRESHOLD, step);
    mallopt(M_TRIM_THRESHOLD, 4 * step);
    // The advice outlasts the block, whose place later ones take.
    if (void* block = std::aligned_alloc(hugePage, step - 2 * hugePage)) {
        madvise(block, step - 2 * hugePage, MADV_HUGEPAGE);
        std::free(block);
    }
#endif
}

} // namespace pqtess::cli
