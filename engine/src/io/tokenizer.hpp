#pragma once

// The one tokenizer of every text format but JSON.

#include "io/findings.hpp"
#include "support/fail.hpp"

#include <memory>
#include <optional>
#include <pqtess/model.hpp>
#include <string_view>

namespace pqtess {

/// A file that is being read. Places in it are views of its text.
struct Source {
    std::string_view text;
    std::string name;
    bool keepGoing = false; ///< These two are as in LoadOptions.
    bool showHidden = false;
    Findings* findings = nullptr;
    /// Reads a file that this one refers to, or throws to say why it may not.
    std::function<std::shared_ptr<const Model>(const std::string&)> follow{};
    /// The same for the bytes of any file.
    std::function<std::string(const std::string&)> readBeside{};

    /// Adds a diagnostic, with the file's name before it.
    template <class... Args>
    void report(const Code& kind, fmt::format_string<Args...> format, Args&&... args) const {
        findings->add(
            diagnostic(kind, 1, "{}: {}", name, fmt::format(format, std::forward<Args>(args)...)));
    }

    /// "name:line", for the start of a view of the text.
    std::string placeOf(std::string_view at) const;

    template <class... Args>
    [[noreturn]] void failAt(std::string_view at, fmt::format_string<Args...> format,
                             Args&&... args) const {
        fail(ErrorKind::Input, "{}: {}", placeOf(at),
             fmt::format(format, std::forward<Args>(args)...));
    }

    /// Finding a line takes time, so a reader calls this only a few times for a file.
    template <class... Args>
    void reportAt(std::string_view at, const Code& kind, fmt::format_string<Args...> format,
                  Args&&... args) const {
        findings->add(diagnostic(kind, 1, "{}: {}", placeOf(at),
                                 fmt::format(format, std::forward<Args>(args)...)));
    }

    /// Runs `work`, and puts the place that `at()` returns before the message of any Error.
    template <class At, class Work>
    void placing(const At& at, const Work& work) const {
        try {
            work();
        } catch (const Error& error) {
            fail(error.kind(), "{}: {}", placeOf(at()), error.what());
        }
    }
};

/// Splits text at blanks, commas and semicolons. Braces are tokens by themselves. Comments run from
/// # or // to the end of the line, and a backslash at the end of a line joins it to the next.
class Tokenizer {
public:
    explicit Tokenizer(std::string_view text) : at_(text.data()), end_(text.data() + text.size()) {}

    /// Empty at the end of the text.
    std::string_view next() { return take(true); }
    /// Empty at the end of the line too.
    std::string_view nextOnLine() { return take(false); }
    /// What is left of the line, without a comment and the blanks around it.
    std::string_view restOfLine();
    /// As that, but quicker.
    void skipLine();
    /// What is left of it as a name, such as "Material #25". Only a # with a blank after it starts
    /// a comment.
    std::string_view nameOnLine();

    /// All the text that has not been taken.
    std::string_view rest() const { return {at_, end_}; }

    /// Takes the next token if it is a plain number. This is the fast way through a file.
    bool nextPlainNumber(double& value);

private:
    void skipSeparators(bool acrossLines);
    size_t separatorLength(bool acrossLines) const;
    std::string_view take(bool acrossLines);

    const char* at_;
    const char* end_;
};

/// A finite number, as C, Fortran or a person would write it. It does not depend on the locale.
std::optional<double> parseNumber(std::string_view token);

/// A token for a message: quoted, shortened and printable, or "nothing more".
std::string quote(std::string_view token);

/// Whether the first line that holds anything is a title. If so, it is noted and taken.
bool skipTitle(const Source& source, Tokenizer& tokens);

/// An addition to an error message if the text seems to use decimal commas, and else nothing.
std::string decimalCommaHint(std::string_view text);

} // namespace pqtess
