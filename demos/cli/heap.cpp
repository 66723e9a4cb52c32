// A run on a CAD file lasts some tens of milliseconds, and by default glibc spends a twentieth of
// that on giving pages back to the kernel and getting them again. So the heap grows in large steps,
// and keeps what is freed. Huge pages would save a little more, but cost much more in a virtual
// machine that has been idle.

#include "heap.hpp"

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace pqtess::cli {

void prepareHeap() {
#ifdef __GLIBC__
    constexpr int step = 16 << 20;
    constexpr int largest = 1 << 19; // Larger blocks are mapped by themselves, and given back.
    mallopt(M_TOP_PAD, step);
    mallopt(M_MMAP_THRESHOLD, largest);
    mallopt(M_TRIM_THRESHOLD, 4 * step);
#endif
}

} // namespace pqtess::cli
