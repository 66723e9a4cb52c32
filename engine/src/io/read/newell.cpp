#include "io/model_formats.hpp"

#include <algorithm>

namespace pqtess {

Reading readNewell(const Numbers& numbers) {
    const std::vector<double>& values = numbers.values();
    Reading reading(numbers, "Newell's format");
    const size_t count = reading.patchCount();
    while (reading.fits() && reading.patches() < count)
        reading.net({3, 3, 0}, true);
    if (!reading.fits())
        return reading;
    const double highest = *std::max_element(&values[1], values.data() + reading.place());
    const size_t vertices = reading.integer("a vertex count that covers every index,",
                                            static_cast<size_t>(highest), values.size());
    for (NetOutline& net : reading.nets())
        net.table = reading.place();
    reading.skip(3 * vertices, "the vertices");
    reading.expectEnd();

    // Qt's files face inwards and say so in a comment. Exchanging u and v turns a patch over.
    if (reading.fits() && numbers.source().text.find("reverse-patches") != std::string_view::npos) {
        for (NetOutline& net : reading.nets())
            net.vFastest = true;
        reading.remark(values.size(), "turned the patches over, as its 'reverse-patches' asks");
    }
    return reading;
}

} // namespace pqtess
