#include "io/model_formats.hpp"

namespace pqtess {

Reading readCs184(const Numbers& numbers) {
    Reading reading(numbers, "CS184 .bez");
    const size_t count = reading.patchCount();
    while (reading.fits() && reading.patches() < count &&
           (reading.left() > 0 || reading.patches() == 0))
        reading.net({3, 3, 0});
    reading.expectEnd();
    if (reading.patches() < count)
        reading.remark(
            0, fmt::format("the file announces {} patches and holds {}", count, reading.patches()));
    return reading;
}

} // namespace pqtess
