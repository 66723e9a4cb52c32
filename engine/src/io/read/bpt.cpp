#include "io/model_formats.hpp"

#include <fmt/format.h>

namespace pqtess {

Reading readBpt(const Numbers& numbers, int dialect) {
    const bool orders = dialect % 2 == 1;
    const bool counted = dialect < 2;
    Reading reading(numbers, ".bpt");
    // A first number alone on its line is a count, or a cut file could pass for one without.
    if (!counted && numbers.values().size() > 1 && numbers.endsLine(0) && !numbers.endsLine(1))
        reading.mismatch("two degrees on one line");
    const size_t count = counted ? reading.patchCount() : 1;
    while (reading.fits() && (reading.patches() < count || (!counted && reading.left() > 0))) {
        if (counted && reading.left() == 0)
            reading.mismatch(
                fmt::format("the {} patches that the file announces, of which it holds {}", count,
                            reading.patches()));
        const int degreeU = reading.degree(orders ? 1 : 0);
        reading.net({degreeU, reading.degree(orders ? 1 : 0), 0});
    }
    reading.expectEnd();
    if (!counted)
        reading.remark(0, "there is no patch count; read patches to the end");
    if (orders)
        reading.remark(
            counted ? 1 : 0,
            "took the sizes for numbers of points, not degrees, since only that fits the file");
    return reading;
}

void writeBpt(const Model& model, OutputFile& file) {
    if (!model.faces.empty())
        fail(ErrorKind::Input,
             ".bpt cannot hold trimmed faces, and the model has {}; write .json or .obj",
             model.faces.size());
    if (!model.curves.empty())
        fail(ErrorKind::Input, ".bpt cannot hold curves, and the model has {}; write .json or .obj",
             model.curves.size());
    for (size_t k = 0; k < model.patches.size(); ++k)
        if (model.patches[k].rational())
            fail(ErrorKind::Input, ".bpt cannot hold the weights of patch {}; write .json or .obj",
                 k);
    file.write(fmt::format("{}\n", model.patches.size()));
    for (const Patch& patch : model.patches) {
        std::string text = fmt::format("{} {}\n", patch.degreeU(), patch.degreeV());
        for (int j = 0; j <= patch.degreeV(); ++j)
            for (int i = 0; i <= patch.degreeU(); ++i)
                text += fmt::format("{} {} {}\n", patch.point(i, j).x, patch.point(i, j).y,
                                    patch.point(i, j).z);
        file.write(text);
    }
}

} // namespace pqtess
