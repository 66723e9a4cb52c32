#pragma once

// The syntax of a STEP file (ISO 10303-21).
//
// One pass, on all threads, copies the text without blanks and comments, and notes where each
// entity lies. Nothing more is parsed until it is asked for, so what is not part of the shape costs
// next to nothing, and any thread may read any entity.

#include "io/read/step/statement.hpp"
#include "io/tokenizer.hpp"

#include <algorithm>
#include <cstdint>
#include <deque>
#include <memory>
#include <span>
#include <vector>

namespace pqtess::step {

class ExchangeFile;
class Value;

/// `#id = TYPE(...)`, or a complex one, `#id = (A(...) B(...))`, which is of several types.
struct Entity {
    const ExchangeFile* file;
    std::uint64_t id;
    std::string_view type; ///< Empty if it is complex.
    std::string_view list; ///< With its brackets.
    size_t offset;         ///< In the file.

    bool is(std::string_view name) const {
        return type.empty() ? !partOf(name).empty() : type == name;
    }
    /// Throws if there are fewer than `least`.
    std::vector<Value> arguments(size_t least) const;
    /// The attributes of one of its types. In a simple entity they follow `inherited` others.
    std::vector<Value> attributes(std::string_view name, size_t inherited, size_t least) const;
    /// The list of one type of a complex entity, or nothing.
    std::string_view partOf(std::string_view name) const;

    /// "#12 (TYPE)", for a message.
    std::string label() const;
    /// Throws, with the line and this entity.
    [[noreturn]] void refuse(std::string_view cause, ErrorKind kind = ErrorKind::Input) const;
};

inline bool isOneOf(const Entity& entity, std::initializer_list<std::string_view> types) {
    return std::ranges::any_of(types, [&](std::string_view type) { return entity.is(type); });
}

/// One argument. Each accessor throws unless it is of that kind.
class Value {
public:
    Value(std::string_view text, const Entity& owner) : text_(text), owner_(&owner) {}

    /// False for `$` and `*`.
    bool isGiven() const { return text_ != "$" && text_ != "*"; }
    bool isReference() const { return text_.starts_with('#'); }
    bool isList() const { return text_.starts_with('('); }
    std::string_view raw() const { return text_; }

    /// Also one that is wrapped in a type, as in LENGTH_MEASURE(2.).
    double number() const;
    size_t count(size_t most) const;
    bool flag() const;
    /// As UTF-8; empty unless it is a string.
    std::string text() const;
    const Entity& entity() const;
    const Entity& entity(std::string_view type) const;
    std::vector<Value> items() const;
    /// Fills in a list of numbers, of which there may be fewer. This is the fast way to a point.
    void numbers(std::span<double> values) const;

private:
    [[noreturn]] void mismatch(std::string_view expected) const;

    std::string_view text_;
    const Entity* owner_;
};

/// Where the standard's first word is, after whatever comes before it; or npos.
size_t startOf(std::string_view text);

class ExchangeFile {
public:
    /// Throws if the text is cut short or is not made of entities.
    explicit ExchangeFile(const Source& source);
    ExchangeFile(const ExchangeFile&) = delete;
    ExchangeFile& operator=(const ExchangeFile&) = delete;

    const Source& source() const { return source_; }
    /// In the order of their numbers.
    const std::vector<const Entity*>& entities() const { return entities_; }
    const Entity* find(std::uint64_t id) const;

private:
    /// The entities between two offsets, if a statement starts at the first.
    struct Run {
        size_t start = 0, end = 0;
        std::vector<Entity> entities{};
    };

    Run indexRun(size_t from, size_t to) const;
    std::vector<Run> indexRuns(size_t from) const;
    /// Returns whether it was the last statement.
    bool addStatement(const Statement& statement);

    const Source& source_;
    std::unique_ptr<char[]> compact_;
    /// Entities stay where they were read: in a run, or else among the others.
    std::vector<Run> runs_;
    std::deque<Entity> others_;
    std::vector<const Entity*> entities_;
};

} // namespace pqtess::step
