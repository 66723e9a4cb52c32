// The syntax of an IGES 5.3 file.
//
// It is a deck of 80-column cards. Each entity has two in the directory, whose line number is its
// name, and a run of them with its parameters. Those are parsed only when asked for, on any thread.
#pragma once

#include "geometry/net.hpp"
#include "io/tokenizer.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace pqtess::iges {

class IgesFile;

struct Entity {
    const IgesFile* file;
    std::uint64_t id;       ///< Its line in the directory.
    std::string_view place; ///< In the file.
    long long type = 0;
    long long form = 0;
    long long transform = 0; ///< The id of its matrix, or 0.
    long long colour = 0;    ///< From the standard's table, or minus the id of a definition.
    long long firstLine = 0, lines = 0; ///< Of its parameters.
    bool isHelper = false;              ///< Marked as annotation or construction geometry.
    std::string label{};
    bool isBlanked = false;
    bool isFreeGeometry = false; ///< Marked as geometry in space that depends on no other entity.

    /// Throws if there is none with that id.
    const Entity& refersTo(long long other) const;
    /// Throws, with the line and this entity.
    [[noreturn]] void refuse(std::string_view cause, ErrorKind kind = ErrorKind::Input) const;
};

/// The parameters of an entity, taken in order. Each accessor throws if the next is not of its
/// kind.
class Parameters {
public:
    explicit Parameters(const Entity& entity);

    size_t left() const { return fields_.size() - next_; }
    void skip(size_t count);
    double number(double byDefault = 0);
    Vec3 point() { return {number(), number(), number()}; }
    std::vector<double> numbers(size_t count);
    long long integer();
    /// A count of things that follow, and take `each` parameters at least.
    size_t count(size_t each = 1);
    std::string text();
    const Entity& entity();
    /// Null for a 0.
    const Entity* optionalEntity();

private:
    friend class IgesFile;
    struct Field {
        std::uint32_t start, size;
        bool isText;
    };

    Parameters(const Entity& owner, std::string record);
    void split();
    std::string_view take();

    const Entity& owner_;
    std::string record_;
    std::vector<Field> fields_;
    size_t next_ = 0;
};

/// With the blanks that an editor has turned into tabs.
std::string withoutTabs(std::string_view text);

class IgesFile {
public:
    /// Throws if the text is cut short or its sections do not fit together.
    explicit IgesFile(const Source& source);
    IgesFile(const IgesFile&) = delete;
    IgesFile& operator=(const IgesFile&) = delete;

    const Source& source() const { return source_; }
    const std::vector<Entity>& entities() const { return entities_; }
    double millimetres() const { return millimetres_; } ///< Of one unit of the file.
    double resolution() const { return resolution_; }   ///< In millimetres; 0 if it gives none.
    const std::string& product() const { return product_; }

private:
    friend class Parameters;
    friend struct Entity;

    void checkCounts(std::string_view last, const std::map<char, size_t>& counts) const;
    void readGlobals(std::string record, std::string_view place);
    void readDirectory(const std::vector<std::string_view>& cards);

    const Source& source_;
    std::vector<Entity> entities_;
    std::vector<std::string_view> parameterCards_;
    char separator_ = ',', terminator_ = ';';
    double millimetres_ = 1;
    double resolution_ = 0;
    std::string product_;
};

} // namespace pqtess::iges
