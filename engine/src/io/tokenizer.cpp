#include "io/tokenizer.hpp"

#include "support/encoding.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <cmath>

namespace pqtess {
namespace {

bool isLineEnd(char c) {
    return c == '\n' || c == '\r';
}

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

bool isBrace(char c) {
    return c == '{' || c == '}';
}

} // namespace

std::string Source::placeOf(std::string_view at) const {
    const auto before = text.substr(0, static_cast<size_t>(at.data() - text.data()));
    size_t line = 1;
    for (size_t k = 0; k < before.size(); ++k)
        line += before[k] == '\n' || (before[k] == '\r' && text.substr(k + 1, 1) != "\n") ? 1U : 0U;
    // The end of the file belongs to its last line, not to the empty one after it.
    if (before.size() == text.size() && !text.empty() && isLineEnd(text.back()))
        --line;
    return fmt::format("{}:{}", name, line);
}

size_t Tokenizer::separatorLength(bool acrossLines) const {
    const std::string_view rest(at_, end_);
    switch (rest[0]) {
    case ' ':
    case '\t':
    case ',':
    case ';':
    case '\f':
    case '\v':
    case '\x1A': // What DOS put at the end of a file.
        return 1;
    case '\n':
    case '\r':
        return acrossLines ? 1 : 0;
    case '\\': {
        const size_t end = rest.find_first_not_of(" \t", 1);
        return end == std::string_view::npos || !isLineEnd(rest[end])
                   ? 0
                   : end + (rest.substr(end, 2) == "\r\n" ? 2 : 1);
    }
    case '/':
    case '#':
        return rest[0] == '#' || rest.starts_with("//")
                   ? static_cast<size_t>(std::find_if(at_, end_, isLineEnd) - at_)
                   : 0;
    default: // A no-break space, or the byte-order mark of a file that was appended.
        return rest.starts_with("\xC2\xA0") ? 2 : rest.starts_with("\xEF\xBB\xBF") ? 3 : 0;
    }
}

void Tokenizer::skipSeparators(bool acrossLines) {
    for (size_t length = 0; at_ != end_ && (length = separatorLength(acrossLines)) > 0;)
        at_ += length;
}

std::string_view Tokenizer::take(bool acrossLines) {
    skipSeparators(acrossLines);
    const char* start = at_;
    if (at_ != end_ && isBrace(*at_))
        return {start, ++at_};
    // Slashes do not end a token: OBJ writes references as 1//2.
    while (at_ != end_ && !isBrace(*at_) && (*at_ == '/' || separatorLength(true) == 0))
        ++at_;
    return {start, at_};
}

std::string_view Tokenizer::restOfLine() {
    const std::string_view first = nextOnLine();
    std::string_view last = first;
    for (std::string_view token = first; !token.empty(); token = nextOnLine())
        last = token;
    return {first.data(), last.data() + last.size()};
}

void Tokenizer::skipLine() {
    // Only a backslash can carry it on past its end.
    const char* end = std::find_if(at_, end_, [](char c) { return isLineEnd(c) || c == '\\'; });
    if (end != end_ && *end == '\\')
        restOfLine();
    else
        at_ = end;
}

std::string_view Tokenizer::nameOnLine() {
    const char* start = at_;
    at_ = std::find_if(at_, end_, isLineEnd);
    std::string_view name(start, at_);
    name = name.substr(0, name.find(" # "));
    name.remove_prefix(std::min(name.find_first_not_of(" \t"), name.size()));
    return name.substr(0, name.find_last_not_of(" \t") + 1);
}

bool Tokenizer::nextPlainNumber(double& value) {
    while (at_ != end_ && (*at_ == ' ' || *at_ == '\n'))
        ++at_;
    if (at_ != end_ && !isDigit(*at_) && *at_ != '-')
        skipSeparators(true);
    const auto [stop, error] = fast_float::from_chars(at_, end_, value);
    if (error != std::errc() || !std::isfinite(value) ||
        (stop != end_ && *stop != ' ' && *stop != '\t' && !isLineEnd(*stop)))
        return false;
    at_ = stop;
    return true;
}

std::optional<double> parseNumber(std::string_view token) {
    const bool typesetMinus = token.starts_with("\xE2\x88\x92");
    const bool plus = token.starts_with('+') && !token.starts_with("+-");
    std::string text(token.substr(typesetMinus ? 2 : plus ? 1 : 0));
    if (typesetMinus)
        text[0] = '-';
    std::ranges::replace_if(
        text, [](char c) { return c == 'd' || c == 'D'; }, 'e');
    double value = 0;
    const auto [stop, error] =
        fast_float::from_chars(text.data(), text.data() + text.size(), value);
    if (stop != text.data() + text.size() || error == std::errc::invalid_argument ||
        !std::isfinite(value))
        return std::nullopt;
    const bool tiny = text.find("e-") != std::string::npos || text.find("E-") != std::string::npos;
    return error == std::errc() || tiny ? std::optional(value) : std::nullopt;
}

std::string quote(std::string_view token) {
    constexpr size_t longest = 40;
    return token.empty() ? "nothing more"
                         : fmt::format("'{}{}'", printable(token.substr(0, longest)),
                                       token.size() > longest ? "..." : "");
}

bool skipTitle(const Source& source, Tokenizer& tokens) {
    Tokenizer line = tokens;
    const std::string_view first = line.next();
    size_t numbers = 0;
    size_t words = 0;
    std::string_view last = first;
    for (std::string_view token = first; !token.empty(); token = line.nextOnLine()) {
        ++(parseNumber(token) ? numbers : words);
        last = token;
    }
    // A line that is mostly numbers, or begins like one, is data with a fault in it.
    const bool beginsLikeData = !first.empty() && isDigit(first[0]) && numbers + words == 1;
    if (words == 0 || numbers > words + 2 || beginsLikeData || Tokenizer(line).next().empty())
        return false;
    source.reportAt(first, code::reading, "took {} for a title",
                    quote({first.data(), last.data() + last.size()}));
    tokens = line;
    return true;
}

std::string decimalCommaHint(std::string_view text) {
    std::string_view example;
    Tokenizer tokens(text);
    for (std::string_view token = tokens.next(), before; !token.empty();
         before = std::exchange(token, tokens.next())) {
        if (token.find('.') != std::string_view::npos && parseNumber(token))
            return {};
        if (example.empty() && !before.empty() &&
            token.data() == before.data() + before.size() + 1 && token.data()[-1] == ',' &&
            isDigit(before.back()) && isDigit(token[0]))
            example = {before.data(), token.data() + token.size()};
    }
    return example.empty() ? ""
                           : fmt::format("; if {} has a decimal comma, write points instead: "
                                         "commas separate numbers here",
                                         quote(example));
}

} // namespace pqtess
