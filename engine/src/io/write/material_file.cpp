#include "io/write/material_file.hpp"

#include "io/open_file.hpp"
#include "support/text.hpp"

#include <pqtess/io.hpp>

#include <fstream>

namespace pqtess {
namespace {

bool mayReplace(const std::filesystem::path& path, std::string_view heading) {
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored))
        return true;
    std::string start(heading.size(), ' ');
    return std::filesystem::is_regular_file(path, ignored) &&
           std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start)) &&
           start == heading && !InputGuard::inputAt(path);
}

} // namespace

std::optional<std::filesystem::path> materialPathFor(std::filesystem::path obj,
                                                     std::string_view heading) {
    std::error_code ignored;
    if (obj == "-" || obj == "/dev/stdout" || std::filesystem::is_other(obj, ignored))
        return std::nullopt;
    if (extensionOf(textOf(obj)) == ".obj")
        obj.replace_extension();
    for (int number = 1;; ++number) {
        std::filesystem::path path = obj;
        path += (number > 1 ? "-" + std::to_string(number) : "") + ".mtl";
        if (mayReplace(path, heading))
            return path;
    }
}

} // namespace pqtess
