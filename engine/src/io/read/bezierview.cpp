#include "io/model_formats.hpp"

namespace pqtess {
namespace {

constexpr double polygons = 1, triangular = 3, square = 4, rectangular = 5, rational = 8;

void skipPolygons(Reading& reading) {
    const size_t vertices = reading.integer("a vertex count", 0, reading.left());
    const size_t faces = reading.integer("a face count", 0, reading.left());
    reading.skip(3 * vertices, "the polygons' vertices");
    for (size_t face = 0; face < faces && reading.fits(); ++face)
        reading.skip(reading.integer("the size of a face", 1, vertices), "a face");
}

} // namespace

Reading readBezierView(const Numbers& numbers) {
    Reading reading(numbers, "BezierView");
    size_t skipped = 0;
    size_t firstSkipped = 0;
    while (reading.fits() && reading.left() > 0) {
        const size_t place = reading.place();
        const double kind = numbers.values()[place];
        if (kind != polygons && kind != triangular && kind != square && kind != rectangular &&
            kind != rational)
            reading.mismatch("a record of kind 1, 3, 4, 5 or 8");
        reading.skip(1, "a record");
        if (kind == polygons) {
            skipPolygons(reading);
        } else if (kind == triangular) {
            const size_t degree = reading.integer("a degree", 1, reading.left());
            reading.skip(3 * (degree + 1) * (degree + 2) / 2, "a triangular patch");
        } else {
            const int degreeU = reading.degree();
            reading.net({degreeU, kind == square ? degreeU : reading.degree(), 0,
                         kind == rational ? 4U : 3U, true});
        }
        if (kind < square && skipped++ == 0)
            firstSkipped = place;
    }
    if (reading.patches() == 0)
        reading.refuse("it has only triangular patches or polygons, which pqtess does not read; it "
                       "needs tensor-product patches, of kind 4, 5 or 8");
    if (skipped > 0)
        reading.remark(firstSkipped,
                       fmt::format("skipped {} record{} of polygons or triangular patches", skipped,
                                   pluralOf(skipped)),
                       code::unreadItem);
    return reading;
}

} // namespace pqtess
