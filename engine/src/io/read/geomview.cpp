#include "io/model_formats.hpp"
#include "support/limits.hpp"

namespace pqtess {
namespace {

struct Header {
    NetOutline net{3, 3, 0};
    size_t extras = 0; ///< The texture coordinates and colours after each patch.
};

/// [ST]BBP, or [C]BEZ<m><n><3 or 4>[_ST].
std::optional<Header> parseHeader(std::string_view word) {
    if (word == "BBP" || word == "STBBP")
        return Header{.extras = word == "BBP" ? 0U : 8U};
    Header header;
    if (word.starts_with('C')) {
        header.extras += 16;
        word.remove_prefix(1);
    }
    if (word.ends_with("_ST")) {
        header.extras += 8;
        word.remove_suffix(3);
    }
    const auto isDegree = [](char c) { return c >= '1' && c <= '9'; };
    if (word.size() != 6 || !word.starts_with("BEZ") || !isDegree(word[3]) || !isDegree(word[4]) ||
        (word[5] != '3' && word[5] != '4'))
        return std::nullopt;
    header.net = {word[3] - '0', word[4] - '0', 0, word[5] == '4' ? 4U : 3U};
    return header;
}

void skipBlock(const Source& source, Tokenizer& tokens, std::string_view keyword) {
    for (size_t depth = 0;;) {
        const std::string_view token = tokens.next();
        if (token.empty() || (depth == 0 && token != "{"))
            source.failAt(keyword, "expected a whole block in braces after {}, found {}",
                          quote(keyword), quote(token));
        depth += token == "{" ? 1U : 0U;
        if (token == "}" && --depth == 0)
            return;
    }
}

/// Reads patches up to the next word, which it returns.
std::string_view readPatches(const Source& source, Tokenizer& tokens, const Header& header,
                             Model& model) {
    const auto points =
        static_cast<size_t>(header.net.degreeU + 1) * static_cast<size_t>(header.net.degreeV + 1);
    std::vector<double> values(points * header.net.coordinates + header.extras);
    while (true) {
        const std::string_view first = tokens.next();
        if (!parseNumber(first))
            return first;
        for (size_t k = 0; k < values.size(); ++k) {
            const std::string_view token = k == 0 ? first : tokens.next();
            const auto number = parseNumber(token);
            if (!number)
                source.failAt(token, "expected {} more finite numbers for patch {}, found {}{}",
                              values.size() - k, model.patches.size(), quote(token),
                              decimalCommaHint(source.text));
            values[k] = *number;
        }
        if (model.patches.size() == maxPatches)
            fail(ErrorKind::Limit, "{}: there are more patches than the limit of {}", source.name,
                 maxPatches);
        source.placing([&] { return first; },
                       [&] {
                           inItem("patch", model.patches.size(),
                                  [&] { model.patches.push_back(makePatch(values, header.net)); });
                       });
    }
}

bool isPunctuation(std::string_view token) {
    return token == "{" || token == "}" || token == "=" || token == "LIST";
}

bool beginsGeomview(std::string_view token) {
    return isPunctuation(token) || token == "appearance" || token == "define" || parseHeader(token);
}

} // namespace

bool isGeomview(std::string_view text) {
    Tokenizer tokens(text);
    if (beginsGeomview(tokens.next()))
        return true;
    tokens.restOfLine();
    return beginsGeomview(tokens.next());
}

Model readGeomview(const Source& source) {
    Tokenizer tokens(source.text);
    if (!beginsGeomview(Tokenizer(tokens).next()))
        skipTitle(source, tokens);
    Model model;
    std::string_view decoration;
    for (std::string_view token = tokens.next(); !token.empty();) {
        const auto header = parseHeader(token);
        if (decoration.empty() && (token == "appearance" || (header && header->extras > 0)))
            decoration = token;
        if (token == "appearance")
            skipBlock(source, tokens, token);
        else if (token == "define")
            tokens.next();
        else if (!header && !isPunctuation(token))
            source.failAt(token,
                          "expected a finite number, or Geomview's BBP or BEZ with two degrees and "
                          "3 or 4, found {}",
                          quote(token));
        token = header ? readPatches(source, tokens, *header, model) : tokens.next();
    }
    if (!decoration.empty())
        source.reportAt(decoration, code::reading,
                        "left out the appearance, colours and texture coordinates");
    if (const std::string hint = decimalCommaHint(source.text); !hint.empty())
        source.report(code::reading, "there are only whole numbers{}", hint);
    return model;
}

} // namespace pqtess
