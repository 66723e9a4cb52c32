#include "io/read/iges/iges_file.hpp"

#include "io/model_formats.hpp"
#include "support/encoding.hpp"
#include "support/text.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace pqtess::iges {
namespace {

constexpr size_t cardWidth = 80, dataWidth = 72, parameterWidth = 64, fieldWidth = 8;
constexpr size_t npos = std::string_view::npos;
constexpr std::string_view digits = "0123456789", blanks = " \t\x1A";

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

struct Card {
    char section = 0; ///< 0 if the line is no card.
    std::string_view data;
    size_t number = 0;
};

/// From the right, where the section and the number are, since editors lose or add padding.
Card cardOf(std::string_view line) {
    line = line.substr(0, line.find_last_not_of(blanks) + 1);
    const size_t beforeNumber = line.find_last_not_of(digits);
    if (beforeNumber == npos || beforeNumber + 1 == line.size())
        return {0, line};
    const size_t letter = line.find_last_not_of(" \t", beforeNumber);
    if (letter == npos || line.size() - letter > fieldWidth)
        return {0, line};
    size_t number = 0;
    std::from_chars(line.data() + beforeNumber + 1, line.data() + line.size(), number);
    const char section = line[letter];
    return {section >= 'a' && section <= 'z' ? static_cast<char>(section - 'a' + 'A') : section,
            line.substr(0, letter), number};
}

/// Some files have no line ends at all.
std::string_view takeLine(std::string_view& text) {
    const size_t end = text.substr(0, 3 * cardWidth).find_first_of("\r\n");
    const bool isRun = end >= 2 * cardWidth; // Also if there is none.
    const std::string_view line = text.substr(0, isRun ? cardWidth : end);
    text.remove_prefix(line.size());
    text.remove_prefix(std::min(text.find_first_not_of("\r\n"), text.size()));
    return line;
}

/// The text from the first card on, after a title or the headers of a mail; empty if there is none.
std::string_view fromFirstCard(std::string_view text) {
    constexpr int mostTitleLines = 2000;
    for (int line = 0; line <= mostTitleLines && !text.empty(); ++line) {
        const std::string_view start = text;
        const Card card = cardOf(takeLine(text));
        std::string_view rest = text;
        // Below a title, only the number 1 makes a line likelier to be a card than prose.
        if ((card.section == 'S' || card.section == 'G') && (line < 3 || card.number == 1) &&
            (rest.empty() || std::string_view("SGD").find(cardOf(takeLine(rest)).section) != npos))
            return start;
        // A long line of prose is no run of cards.
        if (const size_t end = start.find('\n'); end != npos && start.size() - end < text.size())
            text = start.substr(end + 1);
    }
    return {};
}

/// Without the entity's id at its end.
std::string_view parametersOn(std::string_view card) {
    if (card.size() >= dataWidth)
        return card.substr(0, card.size() - fieldWidth);
    card = card.substr(0, card.find_last_not_of(' ') + 1);
    card = card.substr(0, card.find_last_not_of(digits) + 1);
    return card.substr(0, std::min(card.find_last_not_of(' ') + 1, parameterWidth));
}

/// Blanks count within a string that goes on in the next card.
void appendPadded(std::string& record, std::string_view data, size_t width) {
    record += data;
    record.append(width - std::min(data.size(), width), ' ');
}

} // namespace

const Entity& Entity::refersTo(long long other) const {
    const auto index = static_cast<size_t>(other / 2);
    if (other < 1 || other % 2 == 0 || index >= file->entities().size())
        refuse(fmt::format("it refers to #{}, which is not in the file", other));
    return file->entities()[index];
}

void Entity::refuse(std::string_view cause, ErrorKind kind) const {
    const std::vector<std::string_view>& cards = file->parameterCards_;
    const bool hasCard = firstLine >= 1 && firstLine <= std::ssize(cards);
    fail(kind, "{}: {}: {}",
         file->source().placeOf(hasCard ? cards[static_cast<size_t>(firstLine - 1)] : place),
         id == 0 ? "the global section" : fmt::format("#{} (type {})", id, type), cause);
}

Parameters::Parameters(const Entity& entity) : owner_(entity) {
    const std::vector<std::string_view>& cards = entity.file->parameterCards_;
    if (entity.firstLine < 1 || entity.lines < 1 ||
        entity.firstLine + entity.lines - 1 > std::ssize(cards))
        entity.refuse(fmt::format("it has {} lines of parameters from line {}, but the file has {}",
                                  entity.lines, entity.firstLine, cards.size()));
    record_.reserve(static_cast<size_t>(entity.lines) * parameterWidth);
    for (long long k = 0; k < entity.lines; ++k)
        appendPadded(record_, parametersOn(cards[static_cast<size_t>(entity.firstLine - 1 + k)]),
                     parameterWidth);
    split();
    if (const long long type = integer(); type != entity.type)
        entity.refuse(fmt::format("its parameters are those of type {}", type));
}

Parameters::Parameters(const Entity& owner, std::string record)
    : owner_(owner), record_(std::move(record)) {
    split();
}

void Parameters::split() {
    const std::string_view record = record_;
    const char separator = owner_.file->separator_, terminator = owner_.file->terminator_;
    const auto endFrom = [&](size_t at) {
        while (at < record.size() && record[at] != separator && record[at] != terminator)
            ++at;
        return at;
    };
    for (size_t at = 0; at < record.size();) {
        size_t start = std::min(record.find_first_not_of(' ', at), record.size()), length = 0;
        const auto mark = static_cast<size_t>(
            std::from_chars(record.data() + start, record.data() + record.size(), length).ptr -
            record.data());
        const bool isText =
            mark > start && mark < record.size() && (record[mark] == 'H' || record[mark] == 'h');
        start = isText ? mark + 1 : start;
        // A string whose encoding has changed is longer than its count, and runs to a separator.
        const size_t counted = start + (isText ? std::min(length, record.size() - start) : 0);
        size_t end = endFrom(counted);
        // One that was edited may be shorter, and then takes in its separator.
        if (const std::string_view text = record.substr(start, counted - start);
            isText && !trimmed(record.substr(counted, end - counted)).empty() &&
            text.find(separator) != npos &&
            std::ranges::all_of(text, [](char c) { return (c & 0x80) == 0; })) {
            end = start + text.rfind(separator);
            owner_.file->source().report(code::repairedInput,
                                         "the string {} is shorter than its count",
                                         quote(record.substr(start, end - start)));
        }
        const size_t size = record.substr(start, end - start).find_last_not_of(' ') + 1;
        fields_.push_back(
            {static_cast<std::uint32_t>(start), static_cast<std::uint32_t>(size), isText});
        at = end < record.size() && record[end] == separator ? end + 1 : record.size();
    }
}

void Parameters::skip(size_t count) {
    if (count > left())
        owner_.refuse(fmt::format("expected at least {} parameters, found {}", next_ + count - 1,
                                  std::max<size_t>(fields_.size(), 1) - 1));
    next_ += count;
}

std::string_view Parameters::take() {
    skip(1);
    return std::string_view(record_).substr(fields_[next_ - 1].start, fields_[next_ - 1].size);
}

double Parameters::number(double byDefault) {
    const std::string_view field = take();
    if (field.empty())
        return byDefault;
    double value = 0;
    if (const auto [stop, error] =
            fast_float::from_chars(field.data(), field.data() + field.size(), value);
        error == std::errc() && stop == field.data() + field.size() && std::isfinite(value))
        return value;
    std::string compact(field);
    std::erase(compact, ' ');
    const std::optional<double> written = parseNumber(compact);
    if (!written)
        owner_.refuse(fmt::format("expected a finite number as parameter {}, found {}", next_ - 1,
                                  quote(field)));
    return *written;
}

std::vector<double> Parameters::numbers(size_t count) {
    skip(count);
    next_ -= count;
    std::vector<double> values(count);
    std::ranges::generate(values, [&] { return number(); });
    return values;
}

long long Parameters::integer() {
    const double value = number();
    if (std::abs(value) > 1e15 || value != std::floor(value))
        owner_.refuse(
            fmt::format("expected a whole number as parameter {}, found {}", next_ - 1, value));
    return static_cast<long long>(value);
}

size_t Parameters::count(size_t each) {
    const long long value = integer();
    if (value < 0 || static_cast<size_t>(value) > left() / each)
        owner_.refuse(fmt::format("parameter {} is a count of {}, but only {} parameters follow",
                                  next_ - 1, value, left()));
    return static_cast<size_t>(value);
}

std::string Parameters::text() {
    const std::string_view field = take();
    return fields_[next_ - 1].isText ? toUtf8(field) : std::string();
}

const Entity& Parameters::entity() {
    return owner_.refersTo(integer());
}

const Entity* Parameters::optionalEntity() {
    const long long id = integer();
    return id == 0 ? nullptr : &owner_.refersTo(id);
}

std::string withoutTabs(std::string_view text) {
    std::string plain;
    while (!text.empty()) {
        std::string_view line = text.substr(0, text.find('\n'));
        const size_t width = line.size() - (line.ends_with('\r') ? 1 : 0), start = plain.size();
        // On a line that is as wide as a card, each tab stands for one blank; else for a tab stop.
        for (const char c : text.substr(0, line.size() + 1))
            plain.append(c != '\t' || width >= cardWidth
                             ? 1
                             : fieldWidth - (plain.size() - start) % fieldWidth,
                         c == '\t' ? ' ' : c);
        text.remove_prefix(std::min(line.size() + 1, text.size()));
    }
    return plain;
}

IgesFile::IgesFile(const Source& source) : source_(source) {
    std::string globals;
    std::vector<std::string_view> directory;
    std::string_view rest = fromFirstCard(source.text), line, globalsPlace = source.text;
    rest = rest.empty() ? source.text : rest;
    std::map<char, size_t> counts;
    for (Card card; card.section != 'T';) {
        if (rest.empty() && parameterCards_.empty())
            source.failAt(line,
                          "the file ends before its parameters, after #{}; it has been cut short",
                          std::max<size_t>(directory.size(), 2) / 2 * 2 - 1);
        if (rest.empty())
            break;
        card = cardOf(line = takeLine(rest));
        // A line that is lost or doubled shifts every value after it, and may still leave a model.
        if (const char section = card.section;
            (section == 'G' || section == 'D' || section == 'P') &&
            card.number != ++counts[section] && !rest.empty())
            source.failAt(
                line,
                "expected line {} of the section {}, found line {}; a line is missing or doubled",
                counts[section], section, card.number);
        if (card.section == 'T')
            checkCounts(line, counts);
        if (card.section == 'G') {
            globalsPlace = globals.empty() ? line : globalsPlace;
            appendPadded(globals, card.data, dataWidth);
        } else if (card.section == 'D') {
            directory.push_back(card.data);
        } else if (card.section == 'P') {
            parameterCards_.push_back(card.data);
        } else if (card.section != 'T' && !globals.empty() && !rest.empty() &&
                   !trimmed(line).empty()) {
            source.failAt(line, "expected a line that ends in its section and number, found {}",
                          quote(trimmed(line)));
        }
    }
    readGlobals(std::move(globals), globalsPlace);
    readDirectory(directory);
    // A missing last line is harmless, if every entity is whole.
    for (const Entity& entity : entities_)
        if (entity.type != 0 && entity.firstLine + entity.lines - 1 > std::ssize(parameterCards_))
            source.failAt(line,
                          "#{} (type {}): the file ends before the last of its parameters; it has "
                          "been cut short",
                          entity.id, entity.type);
}

void IgesFile::checkCounts(std::string_view last, const std::map<char, size_t>& counts) const {
    const std::string lower = lowerCase(last);
    for (const auto& [section, count] : counts) {
        const size_t digit = lower.find_first_not_of(
            ' ', std::min(lower.find(static_cast<char>(section - 'A' + 'a')), lower.size()) + 1);
        size_t given = count;
        std::from_chars(lower.data() + std::min(digit, lower.size()), lower.data() + lower.size(),
                        given);
        if (given > count)
            source_.failAt(last,
                           "the last line counts {} lines in the section {}, which has {}; it has "
                           "been cut short",
                           given, section, count);
        if (given < count)
            source_.report(code::repairedInput,
                           "the last line counts {} lines in the section {}, which has {}", given,
                           section, count);
    }
}

void IgesFile::readGlobals(std::string record, std::string_view place) {
    // The first two parameters are the delimiters themselves.
    std::string_view head = trimmed(record);
    if (lowerCase(head.substr(0, 2)) == "1h" && head.size() > 3) {
        separator_ = head[2];
        head.remove_prefix(3);
    }
    if (head = trimmed(head.substr(std::min<size_t>(head.size(), 1)));
        lowerCase(head.substr(0, 2)) == "1h" && head.size() > 2)
        terminator_ = head[2];
    const Entity owner{this, 0, place};
    Parameters values(owner, std::move(record));
    values.skip(2);
    product_ = values.text();
    values.skip(9);
    const double scale = values.number(1);
    const double given = values.number(0), flag = given == 0 ? 3 : given;
    std::string name = lowerCase(values.text());
    if (given == 0 && name.empty()) {
        source_.report(code::assumedUnit,
                       "it gives no unit, so inches are assumed, as the standard says");
        name = "in";
    }
    // In the order of the flag's values. 3 leaves it to the name.
    constexpr std::array<std::pair<std::string_view, double>, 11> units{{{"in", 25.4},
                                                                         {"mm", 1},
                                                                         {"inch", 25.4},
                                                                         {"ft", 304.8},
                                                                         {"mi", 1'609'344},
                                                                         {"m", 1e3},
                                                                         {"km", 1e6},
                                                                         {"mil", 0.0254},
                                                                         {"um", 1e-3},
                                                                         {"cm", 10},
                                                                         {"uin", 2.54e-5}}};
    const auto unit =
        flag >= 1 && flag <= units.size() && flag != 3
            ? units.begin() + static_cast<int>(flag) - 1
            : std::ranges::find(units, name, [](const auto& entry) { return entry.first; });
    if (unit == units.end())
        owner.refuse(fmt::format("the unit {}, named {}, is not known", flag, quote(name)));
    const bool isUsable = scale > 1e-12 && scale < 1e12;
    if (const auto named =
            std::ranges::find(units, name, [](const auto& entry) { return entry.first; });
        named != units.end() && named->second != unit->second)
        source_.report(code::assumedUnit,
                       "its unit is given both as {} and as {}; the first is taken", unit->first,
                       named->first);
    if (scale != 1)
        source_.report(code::assumedUnit, "its header gives the scale {}, {}", scale,
                       isUsable ? "by which lengths are divided" : "which is ignored");
    millimetres_ = unit->second / (isUsable ? scale : 1);
    // Two line weights and a date come before it.
    if (constexpr size_t between = 3; values.left() > between) {
        values.skip(between);
        resolution_ = std::clamp(values.number(0) * millimetres_, 0.0, 1e30);
    }
}

void IgesFile::readDirectory(const std::vector<std::string_view>& cards) {
    if (cards.size() % 2 != 0)
        source_.failAt(cards.back(), "#{}: the directory has only one of its two lines",
                       cards.size());
    for (size_t k = 0; k < cards.size(); k += 2) {
        const auto textAt = [&](size_t field) {
            // The type, which comes first, ends in column 8 unless the padding before it is lost.
            const std::string_view card = cards[k + field / 10];
            const size_t typeEnd = card.find(' ', card.find_first_not_of(' '));
            const size_t lost = fieldWidth - std::min(typeEnd, fieldWidth),
                         end = (field % 10 + 1) * fieldWidth - lost;
            const size_t start = std::min(end - std::min(end, fieldWidth), card.size());
            return trimmed(card.substr(start, end - start));
        };
        const auto numberAt = [&](size_t field) {
            const std::string_view text =
                textAt(field).substr(textAt(field).starts_with('+') ? 1 : 0);
            long long value = 0;
            if (std::from_chars(text.data(), text.data() + text.size(), value).ptr !=
                text.data() + text.size())
                source_.failAt(text, "#{}: expected a whole number in the directory, found {}",
                               k + 1, quote(text));
            return value;
        };
        const std::string_view status = textAt(8);
        const char use = status.size() >= 3 ? status[status.size() - 3] : '0';
        entities_.push_back(
            {this, k + 1, cards[k], numberAt(0), numberAt(14), numberAt(6), numberAt(12),
             numberAt(1), numberAt(13), use == '1' || use == '6', toUtf8(textAt(17)),
             status.size() >= 7 && status[status.size() - 7] == '1',
             (use == '0' || use == ' ') &&
                 (status.size() < 5 ||
                  (status[status.size() - 5] != '1' && status[status.size() - 5] != '3'))});
    }
}

} // namespace pqtess::iges

namespace pqtess {

bool isIges(std::string_view text) {
    return !iges::fromFirstCard(text).empty();
}

} // namespace pqtess
