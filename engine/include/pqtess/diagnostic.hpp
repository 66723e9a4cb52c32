#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <ostream>
#include <string>

namespace pqtess {

enum class Severity {
    Note, ///< Something was assumed or skipped, and the guarantees hold.
    Flaw  ///< One of them does not.
};

/// Something that a user or a program should know of a model or its mesh.
struct Diagnostic {
    std::string code; ///< Never changes its meaning. docs/diagnostics.md lists them all.
    Severity severity = Severity::Note;
    std::string message{}; ///< One line for a person. Its wording may change.
    /// Indices into the Model, where they apply. Of several, they name the first.
    std::optional<std::size_t> body{}, face{}, patch{};
    std::uint64_t count = 0; ///< Of the triangles, edges or faces concerned; else 0.

    /// Where text is wanted it stands for its message, so a handler may take either.
    operator const std::string&() const { return message; }
    operator std::string_view() const { return message; }
    friend std::ostream& operator<<(std::ostream& out, const Diagnostic& found) {
        return out << found.message;
    }

    bool operator==(const Diagnostic&) const = default;
};

/// Hears of each note and flaw as it is found.
using NoteHandler = std::function<void(const Diagnostic&)>;

} // namespace pqtess
