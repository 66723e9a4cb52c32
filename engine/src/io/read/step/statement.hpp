#pragma once

// The text of a STEP file up to its next semicolon, in a form that is simple to take apart.

#include <optional>
#include <string_view>
#include <vector>

namespace pqtess::step {

/// Stands for an apostrophe within a string, so that every other one is a delimiter.
inline constexpr char innerQuote = 1;

struct Statement {
    /// Without blanks, comments and its semicolon, and in upper case outside strings.
    std::string_view text;
    size_t offset = 0;         ///< In the file.
    std::optional<size_t> end; ///< Past its semicolon; none if the text ends before that.
    std::vector<std::string_view> strays; ///< Its strings with an apostrophe that is not doubled.
};

/// `compact` is as long as the text. The statement is written there from `from` on, and no further
/// than it reaches in the text, so that threads can read different parts of a file.
Statement readStatement(std::string_view text, size_t from, char* compact);

} // namespace pqtess::step
