// The polygons of an OBJ as a subdivision cage, with the tags that OpenSubdiv's own files use.
#include "cage/cage_checks.hpp"
#include "io/model_formats.hpp"
#include "support/encoding.hpp"

#include <map>

namespace pqtess {
namespace {

class CageReader {
public:
    explicit CageReader(const Source& source) : source_(source), tokens_(source.text) {}

    Cage read() {
        for (std::string_view keyword = tokens_.next(); !keyword.empty();
             keyword = tokens_.next()) {
            statement(keyword);
            tokens_.restOfLine();
        }
        if (cage_.faces.empty())
            fail(ErrorKind::Input, "{}: it has no polygons to subdivide", source_.name);
        const CageEdges edges = edgesOf(cage_);
        for (size_t k = 0; k < cage_.creases.size(); ++k)
            source_.placing([&] { return tags_[k]; },
                            [&] { checkCrease(cage_.creases[k], cage_.vertices.size(), edges); });
        return std::move(cage_);
    }

private:
    void statement(std::string_view keyword) {
        if (keyword == "v")
            vertex(keyword);
        else if (keyword == "vt")
            texturePoint(keyword);
        else if (keyword == "f")
            face(keyword);
        else if (keyword == "g" || keyword == "o")
            like_.name = toUtf8(tokens_.restOfLine());
        else if (keyword == "mtllib")
            materials(tokens_.restOfLine());
        else if (keyword == "usemtl")
            like_.colour = colours_[std::string(tokens_.restOfLine())];
        else if (keyword == "t")
            tag(keyword);
        else if (keyword == "surf" || keyword == "curv")
            source_.failAt(keyword,
                           "a cage has only polygons; read free-form geometry without --subdivide");
        else if (keyword == "l" || keyword == "p")
            source_.report(code::unreadItem, "left out its lines and points");
        else if (keyword == "curv" || keyword == "surf")
            source_.report(
                code::unreadItem,
                "left out its free-form curves and surfaces, which are read without --subdivide");
    }

    void vertex(std::string_view keyword) {
        Vec3& point = cage_.vertices.emplace_back();
        for (int axis = 0; axis < 3; ++axis)
            point[axis] = number(keyword);
    }

    void texturePoint(std::string_view keyword) {
        const double u = number(keyword);
        uvs_.emplace_back(u, parseNumber(tokens_.nextOnLine()).value_or(0));
    }

    double number(std::string_view keyword) {
        const std::string_view token = tokens_.nextOnLine();
        const std::optional<double> value = parseNumber(token);
        if (!value)
            source_.failAt(keyword, "expected a number, found {}", quote(token));
        return *value;
    }

    std::uint32_t count(std::string_view keyword) {
        const double value = number(keyword);
        if (value < 0 || value > INT32_MAX || value != std::floor(value))
            source_.failAt(keyword, "expected a whole number from 0, found {}", value);
        return static_cast<std::uint32_t>(value);
    }

    /// OBJ counts from 1, or backwards from the latest.
    std::uint32_t indexIn(std::string_view token, size_t size, const char* what) const {
        const double value = parseNumber(token).value_or(0),
                     index = value < 0 ? static_cast<double>(size) + value : value - 1;
        if (index < 0 || index >= static_cast<double>(size) || index != std::floor(index))
            source_.failAt(token, "{} is not one of the {} {} so far", quote(token), size, what);
        return static_cast<std::uint32_t>(index);
    }

    void face(std::string_view keyword) {
        CageFace& face = cage_.faces.emplace_back(like_);
        for (std::string_view token = tokens_.nextOnLine(); !token.empty();
             token = tokens_.nextOnLine()) {
            const size_t slash = token.find('/');
            face.vertices.push_back(
                indexIn(token.substr(0, slash), cage_.vertices.size(), "vertices"));
            const std::string_view rest =
                slash == std::string_view::npos ? "" : token.substr(slash + 1);
            if (const std::string_view uv = rest.substr(0, rest.find('/')); !uv.empty())
                face.uvs.push_back(uvs_[indexIn(uv, uvs_.size(), "texture coordinates")]);
        }
        source_.placing([&] { return keyword; }, [&] { checkFace(face, cage_.vertices.size()); });
    }

    /// "t name integers/floats/strings", and then those.
    void tag(std::string_view keyword) {
        const std::string_view name = tokens_.nextOnLine(), sizes = tokens_.nextOnLine();
        if (name == "interpolateboundary") {
            const std::uint32_t rule = count(keyword);
            cage_.sharpCorners = rule != 2;
            if (rule == 0)
                source_.report(code::reading,
                               "it asks to drop the faces on its boundary, which are kept");
            return;
        }
        if (name != "crease" && name != "corner")
            return source_.report(code::unreadItem,
                                  "the tag {} is not read, so the surface may differ", quote(name));
        const size_t slash = sizes.find('/');
        const double integers = parseNumber(sizes.substr(0, slash)).value_or(0);
        const std::string_view rest = sizes.substr(slash + 1);
        const double floats = parseNumber(rest.substr(0, rest.find('/'))).value_or(0);
        std::vector<Crease> creases;
        const int each = name == "crease" ? 2 : 1;
        while (static_cast<double>(std::ssize(creases) * each) < integers) {
            const std::uint32_t from = count(keyword);
            creases.push_back({from, each == 2 ? count(keyword) : from});
        }
        if (creases.empty() || (floats != 1 && floats != static_cast<double>(creases.size())))
            source_.failAt(keyword,
                           "expected one sharpness, or one for each {}, found the counts {}", name,
                           quote(sizes));
        for (size_t k = 0; k < creases.size(); ++k) {
            creases[k].sharpness = k == 0 || floats > 1 ? number(keyword) : creases[0].sharpness;
            cage_.creases.push_back(creases[k]);
            tags_.push_back(keyword);
        }
    }

    void materials(std::string_view file) {
        std::string text, name;
        try {
            text = source_.readBeside(std::string(file));
        } catch (const Error& error) {
            return source_.report(code::reading, "it has no colours from {}: {}", quote(file),
                                  error.what());
        }
        Tokenizer tokens(text);
        for (std::string_view keyword = tokens.next(); !keyword.empty();
             tokens.restOfLine(), keyword = tokens.next()) {
            if (keyword == "newmtl")
                name = tokens.restOfLine();
            if (keyword != "Kd")
                continue;
            Colour& colour = colours_[name].emplace(0.8F);
            for (int k = 0; k < 3; ++k)
                colour[k] = static_cast<float>(
                    glm::clamp(parseNumber(tokens.nextOnLine()).value_or(colour[0]), 0.0, 1.0));
        }
    }

    const Source& source_;
    Tokenizer tokens_;
    Cage cage_;
    CageFace like_; ///< With the current name and colour.
    std::vector<glm::dvec2> uvs_;
    std::vector<std::string_view> tags_; ///< Where each crease stands.
    std::map<std::string, std::optional<Colour>> colours_;
};

} // namespace

Cage readCage(const Source& source) {
    return CageReader(source).read();
}

} // namespace pqtess
