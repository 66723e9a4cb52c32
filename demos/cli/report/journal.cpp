#include "journal.hpp"

namespace pqtess::cli {

Journal::Journal(const Arguments& arguments) {
    const std::filesystem::path path =
        pathOfName(arguments.output.empty() ? "-" : arguments.output);
    std::error_code ignored;
    if (namesFolder(arguments.output)) {
        makeFolder(arguments.output);
        targets_ = {{path / "report.md", false}, {path / "report.json", true}};
    } else {
        targets_ = {
            {path, arguments.json,
             path == "-" || path == "/dev/stdout" || std::filesystem::is_other(path, ignored)}};
    }
}

void Journal::save(bool isComplete) {
    for (Target& target : targets_) {
        std::string text = target.isJson
                               ? json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n"
                               : markdown;
        if (target.isStream && target.isJson && !isComplete)
            text.erase(text.find_last_not_of("]} \n") + 1);
        saveBytes(std::string_view(text).substr(target.written), target.path);
        target.written = target.isStream ? text.size() : 0;
    }
}

} // namespace pqtess::cli
