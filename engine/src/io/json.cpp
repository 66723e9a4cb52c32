#include "io/json.hpp"

#include "io/model_formats.hpp"
#include "support/encoding.hpp"
#include "support/limits.hpp"

#include <cmath>

namespace pqtess {
namespace {

/// Before parsing, so that a file of brackets costs no memory.
void checkDepth(const Source& source, std::string_view text) {
    int depth = 0;
    bool inString = false;
    for (size_t k = 0; k < text.size(); ++k) {
        const char c = text[k];
        if (inString) {
            k += c == '\\' ? 1U : 0U;
            inString = c != '"';
        } else if (c == '/' && text.substr(k + 1, 1) == "/") {
            k = std::min(text.find_first_of("\r\n", k), text.size());
        } else if (c == '/' && text.substr(k + 1, 1) == "*") {
            k = std::min(text.find("*/", k + 2), text.size()) + 1;
        } else {
            inString = c == '"';
            depth += c == '[' || c == '{' ? 1 : c == ']' || c == '}' ? -1 : 0;
            if (depth > maxJsonDepth)
                fail(ErrorKind::Limit, "{}: JSON is nested deeper than the limit of {} levels",
                     source.placeOf(text.substr(k)), maxJsonDepth);
        }
    }
}

/// The library's message, without its own code and place.
std::string causeOf(const Json::exception& error) {
    const std::string_view message = error.what();
    const size_t dash = message.find(" - ");
    const std::string_view cause =
        message.substr(dash != std::string_view::npos ? dash + 3 : message.find("] ") + 2);
    return printable(cause.substr(0, std::min<size_t>(cause.find("; last read"), 160)));
}

Json parseJson(const Source& source, std::string_view text) {
    checkDepth(source, text);
    try {
        return Json::parse(toUtf8(text), nullptr, true, true);
    } catch (const Json::parse_error& error) {
        const std::string_view rest = text.substr(std::min(error.byte - 1, text.size()));
        source.failAt(rest, "not valid JSON at {}: {}",
                      quote(rest.substr(0, rest.find_first_of(",\r\n", 1))), causeOf(error));
    } catch (const Json::exception& error) {
        fail(ErrorKind::Input, "{}: not valid JSON: {}", source.name, causeOf(error));
    }
}

} // namespace

JsonValue JsonValue::at(const char* key) const& {
    if (!has(key))
        mismatch(fmt::format("an object with the key \"{}\"", key));
    return {value_->at(key), this, key, 0};
}

size_t JsonValue::arraySize() const {
    if (!value_->is_array())
        mismatch("an array");
    return value_->size();
}

double JsonValue::number() const {
    if (!value_->is_number())
        mismatch("a number");
    return value_->get<double>();
}

size_t JsonValue::wholeNumber() const {
    const double value = number();
    if (value < 0 || value > 1e15 || value != std::floor(value))
        mismatch("a whole number");
    return static_cast<size_t>(value);
}

std::string JsonValue::text() const {
    if (!value_->is_string())
        mismatch("a string");
    return value_->get<std::string>();
}

std::vector<double> JsonValue::numbers() const {
    std::vector<double> values(arraySize());
    for (size_t k = 0; k < values.size(); ++k)
        values[k] = at(k).number();
    return values;
}

std::string JsonValue::path() const {
    if (!parent_)
        return "the top level";
    const std::string before = parent_->parent_ ? parent_->path() : "";
    return !key_            ? fmt::format("{}[{}]", before, index_)
           : before.empty() ? key_
                            : before + "." + key_;
}

void JsonValue::mismatch(std::string_view expected) const {
    const std::string found = value_->is_array()    ? fmt::format("an array of {}", value_->size())
                              : value_->is_object() ? "an object without it"
                                                    : quote(value_->dump());
    fail(ErrorKind::Input, "{}: expected {}, found {}", path(), expected,
         value_->is_object() && !expected.starts_with("an object") ? "an object" : found);
}

std::string jsonString(std::string_view text) {
    return Json(toUtf8(text)).dump();
}

std::string_view jsonPartOf(std::string_view text) {
    // Comments and a title may come first. Geomview has braces too, but no quotes after them.
    Tokenizer tokens(text);
    for (int line = 0; line < 2; ++line, tokens.restOfLine()) {
        const std::string_view first = tokens.next();
        const std::string_view second = Tokenizer(tokens).next();
        const bool opensObject =
            first == "{" && (second.empty() || second.find_first_of("\"'}/") == 0 ||
                             second.find(':') != std::string_view::npos);
        if (opensObject || first.starts_with("/*") || first.starts_with("[[") || first == "[")
            return text.substr(static_cast<size_t>(first.data() - text.data()));
    }
    return {};
}

Model readJson(const Source& source, ModelFormat format) {
    const std::string_view part = jsonPartOf(source.text);
    if (Tokenizer tokens(source.text);
        !part.empty() && Tokenizer(tokens).next().data() != part.data())
        source.reportAt(tokens.next(), code::reading, "took this line for a title");
    const Json document = parseJson(source, part.empty() ? source.text : part);
    const JsonValue root(document);
    try {
        const bool geomdl =
            format == ModelFormat::Geomdl ||
            (format == ModelFormat::Auto && root.has("shape") && !root.has("format"));
        return geomdl ? readGeomdl(root) : readModelFile(root, source);
    } catch (const Error& error) {
        fail(error.kind(), "{}: {}", source.name, error.what());
    }
}

} // namespace pqtess
