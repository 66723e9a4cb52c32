// Any bytes give either an Error, or a model that can be evaluated and have its seams found.

#include <pqtess/pqtess.hpp>

#include <array>

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    constexpr std::array names{"a", "a.bpt", "a.bez", "a.bv"};
    const auto format = static_cast<pqtess::ModelFormat>(size % 5 == 0 ? size / 5 % 9 : 0);
    try {
        const pqtess::Model model =
            pqtess::parse({reinterpret_cast<const char*>(data), size}, names.at(size % 4),
                          {format, [](const std::string& /*note*/) {}});
        for (const pqtess::Curve& curve : model.curves)
            pqtess::evaluate(curve, 0.5);
        pqtess::inspectSeams(model);
    } catch (const pqtess::Error&) {
    }
    return 0;
}
