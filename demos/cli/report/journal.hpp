#pragma once

// A report that is saved after every line, so that a crash leaves all that came before.

#include "cli/common.hpp"

namespace pqtess::cli {

class Journal {
public:
    /// A folder gets both forms. A file or a stream gets the one that --json chooses.
    explicit Journal(const Arguments& arguments);

    /// Both may only grow at their ends, since a stream cannot take anything back.
    Json json;
    std::string markdown;

    /// A file is replaced whole, so its JSON is always valid. A stream gets what is new, and the
    /// closing brackets only at the end.
    void save(bool isComplete = false);

private:
    struct Target {
        std::filesystem::path path;
        bool isJson;
        bool isStream = false;
        std::size_t written = 0;
    };
    std::vector<Target> targets_;
};

} // namespace pqtess::cli
