#include "io/read/step/exchange_file.hpp"

#include "support/encoding.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

#include <fast_float/fast_float.h>
#include <tbb/parallel_sort.h>
#include <utf8.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <utility>

namespace pqtess::step {
namespace {

/// About the mean in real files.
constexpr size_t bytesOfEntity = 64;
/// What one task indexes. It takes about a tenth of a millisecond.
constexpr size_t bytesOfRun = 1 << 16;

std::optional<Entity> entityOf(const ExchangeFile& file, const Statement& statement) {
    const std::string_view text = statement.text;
    if (!statement.end || !text.starts_with('#') || !text.ends_with(')'))
        return std::nullopt;
    std::uint64_t id = 0;
    const auto equals = static_cast<size_t>(
        std::from_chars(text.data() + 1, text.data() + text.size(), id).ptr - text.data());
    const size_t open = text.find('(');
    if (open == std::string_view::npos || text[equals] != '=')
        return std::nullopt;
    return Entity{&file, id, text.substr(equals + 1, open - equals - 1), text.substr(open),
                  statement.offset};
}

/// The place of the comma or bracket that ends the item at `at`, or else the end of the text.
size_t endOfItem(std::string_view text, size_t at) {
    for (int depth = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (c > ',')
            continue;
        if (c == '\'')
            at = std::min(text.find('\'', at + 1), text.size() - 1);
        else if (depth == 0 && (c == ',' || c == ')'))
            break;
        else
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
    }
    return at;
}

std::vector<Value> splitList(std::string_view list, const Entity& owner) {
    std::vector<Value> items;
    items.reserve(6);
    size_t at = 0;
    while (at < list.size() && list[at] != ')' && list != "()") {
        const size_t start = at + 1;
        at = endOfItem(list, start);
        items.emplace_back(list.substr(start, at - start), owner);
    }
    if (at + 1 != list.size() && list != "()")
        owner.refuse("its brackets do not match");
    return items;
}

bool readNumber(const char*& at, const char* end, double& value) {
    const auto result = fast_float::from_chars(at != end && *at == '+' ? at + 1 : at, end, value);
    at = result.ptr;
    return result.ec == std::errc() && std::isfinite(value);
}

/// Appends the code points of a run of hexadecimal digits, and returns how many digits it took.
size_t appendHex(std::string_view digits, size_t width, size_t most, std::u32string& points) {
    size_t used = 0;
    for (std::uint32_t point = 0; used < most && used + width <= digits.size(); used += width) {
        const char* first = digits.data() + used;
        if (std::from_chars(first, first + width, point, 16).ptr != first + width)
            break;
        const bool isSecondHalf =
            point >> 10 == 0x37 && !points.empty() && points.back() >> 10 == 0x36;
        if (isSecondHalf)
            points.back() = 0x10000 + ((points.back() & 0x3FF) << 10 | (point & 0x3FF));
        else
            points.push_back(point);
    }
    return used;
}

std::string unescaped(std::string_view text) {
    std::string plain;
    while (!text.empty()) {
        std::u32string points;
        size_t used = text.starts_with("\\\\") ? 2 : 1;
        const auto characterAt = [&](size_t k) { return text[k] == innerQuote ? '\'' : text[k]; };
        if (text.starts_with("\\X2\\") || text.starts_with("\\X4\\"))
            used = 4 + appendHex(text.substr(4), text[2] == '2' ? 4 : 8, text.size(), points);
        else if (text.starts_with("\\X\\"))
            used = 3 + appendHex(text.substr(3), 2, 2, points);
        else if (text.starts_with("\\X0\\") ||
                 (text.starts_with("\\P") && text.size() > 3 && text[3] == '\\'))
            used = 4;
        else if (text.starts_with("\\S\\") && text.size() > 3)
            points.push_back(static_cast<unsigned char>(characterAt((used = 4) - 1)) | 0x80U);
        else
            plain += characterAt(0);
        for (const char32_t point : points)
            // What is no character becomes bytes that toUtf8() replaces.
            utf8::unchecked::append(std::min<char32_t>(point, 0x110000), std::back_inserter(plain));
        text.remove_prefix(used);
    }
    return toUtf8(plain);
}

} // namespace

std::string_view Entity::partOf(std::string_view name) const {
    // Most questions are about a type that it does not have, and a search is quick to tell that.
    if (!type.empty() || list.find(name) == std::string_view::npos)
        return {};
    for (size_t at = 1; at < list.size();) {
        const size_t open = list.find('(', at);
        size_t close = open;
        while (close < list.size() && list[close] != ')')
            close = endOfItem(list, close + 1);
        if (close >= list.size())
            break;
        if (list.substr(at, open - at) == name)
            return list.substr(open, close + 1 - open);
        at = close + 1;
    }
    return {};
}

std::vector<Value> Entity::arguments(size_t least) const {
    if (type.empty())
        refuse("it combines types in a way that is not read", ErrorKind::Check);
    return attributes(type, 0, least);
}

std::vector<Value> Entity::attributes(std::string_view name, size_t inherited, size_t least) const {
    const std::string_view own = type.empty() ? partOf(name) : list;
    if (own.empty())
        refuse(fmt::format("expected it to be a {}", name));
    std::vector<Value> values = splitList(own, *this);
    const size_t skipped = type.empty() ? 0 : inherited;
    if (values.size() < skipped + least)
        refuse(fmt::format("expected {} arguments for {}, found {}", skipped + least,
                           type.empty() ? name : type, values.size()));
    values.erase(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(skipped));
    return values;
}

std::string Entity::label() const {
    constexpr size_t longest = 60;
    return fmt::format(
        "#{} ({})", id,
        printable(
            (type.empty() ? list.substr(1, list.find('(', 1) - 1) : type).substr(0, longest)));
}

void Entity::refuse(std::string_view cause, ErrorKind kind) const {
    fail(kind, "{}: #{}: {}", file->source().placeOf(file->source().text.substr(offset)), id,
         cause);
}

void Value::mismatch(std::string_view expected) const {
    owner_->refuse(fmt::format("expected {}, found {}", expected, quote(text_)));
}

double Value::number() const {
    const size_t open = text_.ends_with(')') ? text_.find('(') : 0;
    const std::string_view digits =
        open > 0 && open < text_.size() ? text_.substr(open + 1, text_.size() - open - 2) : text_;
    const char* at = digits.data();
    double value = 0;
    if (!readNumber(at, digits.data() + digits.size(), value) ||
        at != digits.data() + digits.size())
        mismatch("a finite number");
    return value;
}

size_t Value::count(size_t most) const {
    const double value = number();
    if (value < 1 || value > static_cast<double>(most) || value != std::floor(value))
        mismatch(fmt::format("a whole number from 1 to {}", most));
    return static_cast<size_t>(value);
}

bool Value::flag() const {
    if (text_ != ".T." && text_ != ".F." && text_ != ".U.")
        mismatch(".T. or .F.");
    return text_ != ".F.";
}

std::string Value::text() const {
    return text_.size() > 2 && text_[0] == '\'' ? unescaped(text_.substr(1, text_.size() - 2))
                                                : std::string();
}

const Entity& Value::entity() const {
    std::uint64_t id = 0;
    const char* end = text_.data() + text_.size();
    if (!isReference() || std::from_chars(text_.data() + 1, end, id).ptr != end)
        mismatch("a reference to an entity");
    const Entity* found = owner_->file->find(id);
    if (!found)
        owner_->refuse(fmt::format("it refers to #{}, which is not in the file", id));
    return *found;
}

const Entity& Value::entity(std::string_view type) const {
    const Entity& found = entity();
    if (!found.is(type))
        owner_->refuse(fmt::format("expected #{} to be a {}, found {}", found.id, type,
                                   quote(found.type.empty() ? found.list : found.type)));
    return found;
}

std::vector<Value> Value::items() const {
    if (!isList())
        mismatch("a list");
    return splitList(text_, *owner_);
}

void Value::numbers(std::span<double> values) const {
    const char *at = text_.data(), *end = at + text_.size();
    size_t count = 0;
    while (at != end && *at == (count == 0 ? '(' : ',') && count < values.size() &&
           readNumber(++at, end, values[count]))
        ++count;
    if (count < 2 || at + 1 != end || at[-1] == ',')
        mismatch(fmt::format("a list of 2 to {} finite numbers", values.size()));
}

size_t startOf(std::string_view text) {
    constexpr size_t longestPreamble = 1 << 18; // Room for the headers of a mail.
    const std::string_view head = text.substr(0, longestPreamble);
    const size_t exact = findAnyCase(head, "iso-10303-21;");
    return exact != std::string_view::npos ? exact : findAnyCase(head, "iso-10303-21");
}

/// Stops before the first statement that is anything but a sound entity.
ExchangeFile::Run ExchangeFile::indexRun(size_t from, size_t to) const {
    Run run{from, from};
    run.entities.reserve((to - from) / bytesOfEntity);
    while (run.end < to) {
        const Statement statement =
            readStatement(source_.text.substr(0, to), run.end, compact_.get());
        const std::optional<Entity> entity = entityOf(*this, statement);
        if (!entity || !statement.strays.empty())
            break;
        run.entities.push_back(*entity);
        run.end = *statement.end;
    }
    return run;
}

/// Each starts where a line seems to start an entity. That may be within a string or a comment,
/// which shows only when all before it has been read.
std::vector<ExchangeFile::Run> ExchangeFile::indexRuns(size_t from) const {
    const std::string_view text = source_.text;
    std::vector<size_t> starts;
    while ((from = text.find("\n#", from)) != std::string_view::npos) {
        if (const size_t last = text.find_last_not_of(" \t\r", from - 1); text[last] == ';') {
            starts.push_back(last + 1);
            from += bytesOfRun;
        }
        ++from;
    }
    starts.push_back(text.size());
    std::vector<Run> runs(starts.size() - 1);
    parallelFor(runs.size(), [&](size_t k) { runs[k] = indexRun(starts[k], starts[k + 1]); });
    return runs;
}

ExchangeFile::ExchangeFile(const Source& source)
    : source_(source), compact_(std::make_unique_for_overwrite<char[]>(source.text.size() + 1)) {
    const std::string_view text = source.text;
    size_t at = startOf(text) < text.size() ? startOf(text) : 0;
    runs_ = indexRuns(std::min(text.find(';', at), text.size()));
    entities_.reserve(text.size() / bytesOfEntity);
    for (auto run = runs_.begin();;) {
        for (; run != runs_.end() && run->start <= at; ++run) {
            if (run->start == at) {
                for (const Entity& entity : run->entities)
                    entities_.push_back(&entity);
                at = run->end;
            }
        }
        const Statement statement = readStatement(text, at, compact_.get());
        if (addStatement(statement))
            break;
        at = *statement.end;
    }
    if (!std::ranges::is_sorted(entities_, {}, &Entity::id))
        tbb::parallel_sort(entities_, [](const Entity* a, const Entity* b) {
            return std::pair(a->id, a->offset) < std::pair(b->id, b->offset);
        });
    if (const auto twin = std::ranges::adjacent_find(entities_, {}, &Entity::id);
        twin != entities_.end())
        twin[1]->refuse("it is defined twice");
}

bool ExchangeFile::addStatement(const Statement& statement) {
    const std::string_view text = statement.text, where = source_.text.substr(statement.offset);
    for (const std::string_view stray : statement.strays)
        source_.report(code::repairedInput, "took an apostrophe that is not doubled as part of {}",
                       quote(stray));
    if (!statement.end && text.starts_with('#'))
        source_.failAt(where, "{}: the file ends within this entity; it has been cut short",
                       printable(text.substr(0, std::min<size_t>(text.find('='), 20))));
    if (!statement.end)
        source_.failAt(where, "the file ends {}before ENDSEC; it has been cut short",
                       entities_.empty() ? "" : fmt::format("after #{}, ", entities_.back()->id));
    if (const std::optional<Entity> entity = entityOf(*this, statement)) {
        entities_.push_back(&others_.emplace_back(*entity));
        return false;
    }
    if (text.starts_with('#'))
        source_.failAt(where, "expected an entity such as #1=TYPE(...), found {}", quote(text));
    if (text.starts_with("END-ISO"))
        return true;
    // A second section of data is rare, and a missing last line is harmless.
    if (text == "ENDSEC" && !entities_.empty())
        return findAnyCase(where, "data") == std::string_view::npos;
    if (!entities_.empty() && !text.empty() && !text.starts_with("DATA"))
        source_.failAt(where, "expected an entity after #{}, found {}", entities_.back()->id,
                       quote(text));
    return false;
}

const Entity* ExchangeFile::find(std::uint64_t id) const {
    // Most files number their entities without gaps.
    if (const std::uint64_t guess = id - entities_[0]->id;
        guess < entities_.size() && entities_[guess]->id == id)
        return entities_[guess];
    const auto found = std::ranges::lower_bound(entities_, id, {}, &Entity::id);
    return found != entities_.end() && (*found)->id == id ? *found : nullptr;
}

} // namespace pqtess::step
