#pragma once

// Four formats are nothing but numbers, and only trying each reading tells them apart.

#include "io/tokenizer.hpp"

#include <pqtess/model.hpp>

#include <cstdint>

namespace pqtess {

/// The numbers of a file, and BezierView's `group` lines between them.
class Numbers {
public:
    struct Group {
        size_t before; ///< The index of the next number.
        std::string name;
    };

    /// Skips a title. Throws at any other token that is not a finite number.
    explicit Numbers(const Source& source);

    const Source& source() const { return source_; }
    const std::vector<double>& values() const { return values_; }
    const std::vector<Group>& groups() const { return groups_; }
    /// The text of a number, or the end of the file. It is found by reading again, so for messages
    /// only.
    std::string_view tokenOf(size_t index) const;
    /// Whether a line ends after this number. As slow.
    bool endsLine(size_t index) const;

private:
    Tokenizer seek(size_t index) const;

    const Source& source_;
    Tokenizer start_;
    std::vector<double> values_;
    std::vector<Group> groups_;
};

/// Where the points of one patch are among the numbers.
struct NetOutline {
    int degreeU;
    int degreeV;
    size_t first;
    size_t coordinates = 3; ///< 4 with a premultiplied weight.
    bool vFastest = false;
    size_t table = 0; ///< If not 0, the numbers are indices from 1 to points that start there.
};

Patch makePatch(const std::vector<double>& values, const NetOutline& outline,
                std::string name = {});

/// One attempt to read the numbers as a format. After the first mismatch it takes nothing more.
class Reading {
public:
    Reading(const Numbers& numbers, std::string format)
        : numbers_(&numbers), format_(std::move(format)) {}

    bool fits() const { return expected_.empty(); }
    size_t place() const { return at_; }
    size_t left() const { return numbers_->values().size() - at_; }
    size_t patches() const { return nets_.size(); }
    const std::string& format() const { return format_; }

    /// The next number if it is a whole one in this range, and else `least`.
    size_t integer(const char* what, size_t least, size_t most);
    /// The same for a degree that is written as degree + offset, and for a count of patches.
    int degree(size_t offset = 0);
    size_t patchCount();
    void skip(size_t count, const char* what);
    /// Takes the points of a patch, or their indices.
    void net(NetOutline outline, bool indexed = false);
    void expectEnd();
    void mismatch(std::string expected, ErrorKind kind = ErrorKind::Input);
    /// The file is whole and of this format, but of no use for this reason.
    void refuse(std::string cause) {
        refused_ = fits();
        mismatch(std::move(cause));
    }
    bool isRefused() const { return refused_; }
    /// To tell the user if this reading is chosen.
    void remark(size_t index, std::string text, const Code& kind = code::reading) {
        remarks_.emplace_back(index, kind, std::move(text));
    }

    std::vector<NetOutline>& nets() { return nets_; }

    /// Throws the mismatch if there was one.
    Model model() const;

private:
    const Numbers* numbers_;
    std::string format_;
    size_t at_ = 0;
    std::vector<NetOutline> nets_;
    std::vector<std::tuple<size_t, Code, std::string>> remarks_;
    std::string expected_;
    bool refused_ = false;
    ErrorKind kind_ = ErrorKind::Input;
};

} // namespace pqtess
