#include "io/read/numbers.hpp"

#include "support/encoding.hpp"
#include "support/limits.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

#include <cmath>

namespace pqtess {
namespace {

bool isGroup(std::string_view token) {
    return token.size() == 5 && lowerCase(token) == "group";
}

/// Reads whole lines on all threads, for as long as they hold only plain numbers. Returns the rest.
std::string_view takePlainLines(std::string_view text, std::vector<double>& values) {
    constexpr size_t blockBytes = 1 << 17;
    std::array<std::string_view, 16> blocks;
    std::array<std::vector<double>, blocks.size()> numbers;
    std::array<bool, blocks.size()> plain{};
    while (text.size() > blockBytes) {
        std::string_view rest = text;
        for (std::string_view& block : blocks) {
            block = rest.substr(0, rest.find('\n', blockBytes));
            rest.remove_prefix(block.size());
        }
        parallelFor(blocks.size(), [&](size_t k) {
            // Filled apart, since neighbouring vectors share a cache line.
            std::vector<double> found = std::move(numbers[k]);
            found.clear();
            Tokenizer tokens(blocks[k]);
            for (double value = 0; tokens.nextPlainNumber(value);)
                found.push_back(value);
            plain[k] = tokens.next().empty();
            numbers[k] = std::move(found);
        });
        for (size_t k = 0; k < blocks.size(); ++k) {
            if (!plain[k])
                return text;
            values.insert(values.end(), numbers[k].begin(), numbers[k].end());
            text.remove_prefix(blocks[k].size());
        }
    }
    return text;
}

} // namespace

Numbers::Numbers(const Source& source) : source_(source), start_(source.text) {
    if (!isGroup(Tokenizer(start_).next()))
        skipTitle(source, start_);
    values_.reserve(source.text.size() / 8);
    Tokenizer tokens(takePlainLines(start_.rest(), values_));
    for (double value = 0;;) {
        if (tokens.nextPlainNumber(value)) {
            values_.push_back(value);
            continue;
        }
        const std::string_view token = tokens.next();
        if (token.empty())
            return;
        if (const auto number = parseNumber(token)) {
            values_.push_back(*number);
        } else if (isGroup(token)) {
            tokens.next();
            groups_.push_back({values_.size(), printable(tokens.nextOnLine())});
            // A name may have several words, but on a file of one line numbers follow it.
            for (auto word = Tokenizer(tokens).nextOnLine(); !word.empty() && !parseNumber(word);
                 word = Tokenizer(tokens).nextOnLine())
                groups_.back().name.append(" ").append(printable(tokens.nextOnLine()));
        } else {
            source.failAt(token, "expected a finite number, found {}", quote(token));
        }
    }
}

Tokenizer Numbers::seek(size_t index) const {
    Tokenizer tokens = start_;
    for (size_t passed = 0;;) {
        Tokenizer after = tokens;
        const std::string_view token = after.next();
        if (token.empty() || (parseNumber(token) && passed++ == index))
            return tokens;
        if (isGroup(token)) {
            after.next();
            after.nextOnLine();
        }
        tokens = after;
    }
}

std::string_view Numbers::tokenOf(size_t index) const {
    return seek(index).next();
}

bool Numbers::endsLine(size_t index) const {
    Tokenizer tokens = seek(index);
    tokens.next();
    return tokens.nextOnLine().empty();
}

Patch makePatch(const std::vector<double>& values, const NetOutline& outline, std::string name) {
    const auto orderU = static_cast<size_t>(outline.degreeU) + 1;
    const auto orderV = static_cast<size_t>(outline.degreeV) + 1;
    std::vector<Vec4> points(orderU * orderV);
    for (size_t i = 0; i < orderU; ++i) {
        for (size_t j = 0; j < orderV; ++j) {
            const size_t k = outline.vFastest ? i * orderV + j : j * orderU + i;
            const double* point =
                outline.table > 0
                    ? &values[outline.table +
                              3 * (static_cast<size_t>(values[outline.first + k]) - 1)]
                    : &values[outline.first + k * outline.coordinates];
            points[i * orderV + j] = {point[0], point[1], point[2],
                                      outline.coordinates == 4 ? point[3] : 1};
        }
    }
    return {outline.degreeU, outline.degreeV, std::move(points), {}, {}, std::move(name)};
}

size_t Reading::integer(const char* what, size_t least, size_t most) {
    const double value = fits() && left() > 0 ? numbers_->values()[at_] : -1;
    if (value >= static_cast<double>(least) && value <= static_cast<double>(most) &&
        value == std::floor(value)) {
        ++at_;
        return static_cast<size_t>(value);
    }
    if (fits())
        mismatch(fmt::format("{} from {} to {}", what, least, most),
                 value > static_cast<double>(most) ? ErrorKind::Limit : ErrorKind::Input);
    return least;
}

int Reading::degree(size_t offset) {
    return static_cast<int>(integer("a degree within the limit,", 1 + offset, maxDegree + offset) -
                            offset);
}

size_t Reading::patchCount() {
    return integer("a patch count within the limit,", 1, maxPatches);
}

void Reading::skip(size_t count, const char* what) {
    if (!fits())
        return;
    const size_t available = std::min(count, left());
    at_ += available;
    if (available < count)
        mismatch(fmt::format("{} more number{} for {}", count - available,
                             count - available == 1 ? "" : "s", what));
}

void Reading::net(NetOutline outline, bool indexed) {
    const auto points =
        static_cast<size_t>(outline.degreeU + 1) * static_cast<size_t>(outline.degreeV + 1);
    outline.first = at_;
    for (size_t k = 0; indexed && k < points; ++k)
        integer("a vertex index", 1, numbers_->values().size());
    if (!indexed && left() < points * outline.coordinates)
        skip(points * outline.coordinates,
             fmt::format("the {} x {} patch {}", outline.degreeU, outline.degreeV, nets_.size())
                 .c_str());
    else if (!indexed)
        skip(points * outline.coordinates, "a patch");
    if (nets_.size() == maxPatches)
        mismatch(fmt::format("no more than the limit of {} patches", maxPatches), ErrorKind::Limit);
    if (fits())
        nets_.push_back(outline);
}

void Reading::expectEnd() {
    if (fits() && left() > 0)
        mismatch(fmt::format("the end of the file after the {} patch{} that it announces",
                             nets_.size(), nets_.size() == 1 ? "" : "es"));
}

void Reading::mismatch(std::string expected, ErrorKind kind) {
    if (fits()) {
        expected_ = std::move(expected);
        kind_ = kind;
    }
}

Model Reading::model() const {
    const Source& source = numbers_->source();
    if (refused_)
        fail(kind_, "{}: read as {}, {}", source.name, format_, expected_);
    if (!fits()) {
        const std::string_view token = numbers_->tokenOf(at_);
        fail(kind_, "{}: read as {}, expected {}, found {}{}", source.placeOf(token), format_,
             expected_, token.empty() ? "the end of the file" : quote(token),
             decimalCommaHint(source.text));
    }
    for (const auto& [index, kind, text] : remarks_)
        source.reportAt(numbers_->tokenOf(index), kind, "{}", text);
    Model model;
    model.patches.reserve(nets_.size());
    auto group = numbers_->groups().begin();
    std::string name;
    for (const NetOutline& outline : nets_) {
        for (; group != numbers_->groups().end() && group->before < outline.first; ++group)
            name = group->name;
        source.placing([&] { return numbers_->tokenOf(outline.first); },
                       [&] {
                           inItem("patch", model.patches.size(), [&] {
                               model.patches.push_back(
                                   makePatch(numbers_->values(), outline, name));
                           });
                       });
    }
    return model;
}

} // namespace pqtess
