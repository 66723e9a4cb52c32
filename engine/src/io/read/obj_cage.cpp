// The polygons of an OBJ as a subdivision cage, with the tags that OpenSubdiv's own files use.
#include "cage/cage_checks.hpp"
#include "io/model_formats.hpp"
#include "io/read/mtl.hpp"
#include "support/encoding.hpp"

namespace pqtess {
namespace {

/// It goes through the text twice, since a face may come before its vertices and its material.
class CageReader {
public:
    explicit CageReader(const Source& source) : source_(source), tokens_(source.text) {}

    Cage read() {
        readAll(&CageReader::definition);
        if (!cage_.colours.empty())
            finishColours();
        readAll(&CageReader::element);
        if (cage_.faces.empty())
            fail(ErrorKind::Input, "{}: it has no polygons to subdivide", source_.name);
        const CageEdges edges = edgesOf(cage_);
        for (size_t k = 0; k < cage_.creases.size(); ++k)
            source_.placing([&] { return tags_[k]; },
                            [&] { checkCrease(cage_.creases[k], cage_.vertices.size(), edges); });
        for (const auto& [face, keyword] : holes_) {
            if (face >= cage_.faces.size())
                source_.failAt(keyword, "the hole {} is past the {} faces, which count from 0",
                               face, cage_.faces.size());
            cage_.faces[face].isHole = true;
        }
        return std::move(cage_);
    }

private:
    void readAll(void (CageReader::*statement)(std::string_view)) {
        tokens_ = Tokenizer(source_.text);
        for (std::string_view keyword = tokens_.next(); !keyword.empty();
             keyword = tokens_.next()) {
            (this->*statement)(keyword);
            tokens_.skipLine();
        }
    }

    void definition(std::string_view keyword) {
        if (keyword == "v")
            vertex(keyword);
        else if (keyword == "vt")
            texturePoint();
        else if (keyword == "mtllib")
            readMaterials(source_, tokens_.nameOnLine(), materials_);
    }

    void element(std::string_view keyword) {
        if (keyword == "v")
            ++verticesSoFar_;
        else if (keyword == "vt")
            ++uvsSoFar_;
        else if (keyword == "f" || keyword == "fo")
            face(keyword);
        else if (keyword == "g")
            like_.name = toUtf8(tokens_.nameOnLine());
        else if (keyword == "o")
            object(toUtf8(tokens_.nameOnLine()));
        else if (keyword == "usemtl")
            use(materials_[std::string(tokens_.nameOnLine())]);
        else if (keyword == "t")
            tag(keyword);
        else if (keyword == "l" || keyword == "p" || keyword == "curv")
            source_.report(code::curvesLeftOut,
                           "left out its curves, lines and points, which are no part of a cage");
        else if (keyword == "surf")
            source_.report(code::unreadItem,
                           "left out its free-form surfaces, which are read without --subdivide");
    }

    /// x, y and z may be followed by a weight, which a polygon has no use for, or by a colour.
    void vertex(std::string_view keyword) {
        Vec3& point = cage_.vertices.emplace_back();
        for (int axis = 0; axis < 3; ++axis)
            point[axis] = number(keyword);
        std::array<double, 4> more{};
        size_t count = 0;
        for (std::string_view token = tokens_.nextOnLine(); !token.empty() && count < more.size();
             token = tokens_.nextOnLine())
            more[count++] = parseNumber(token).value_or(1);
        if (const std::string_view line(keyword.data(), tokens_.rest().data());
            count > 0 && line.find(',') != std::string_view::npos)
            if (const std::string hint = decimalCommaHint(line); !hint.empty())
                source_.failAt(keyword, "a vertex has more than three numbers{}", hint);
        if (count >= 3) {
            cage_.colours.resize(cage_.vertices.size(), Colour(-1));
            cage_.colours.back() = glm::max(Vec3(more[0], more[1], more[2]), 0.0);
        }
    }

    /// Some programs count to 255. A vertex without a colour is white.
    void finishColours() {
        cage_.colours.resize(cage_.vertices.size(), Colour(-1));
        const bool isInBytes = std::ranges::any_of(cage_.colours, [](const Colour& c) {
            return std::max({c.r, c.g, c.b}) >= 2;
        });
        for (Colour& colour : cage_.colours)
            colour = colour.r < 0 ? Colour(1) : glm::min(colour / (isInBytes ? 255.F : 1.F), 1.F);
    }

    /// One that is no number matters only to a face that uses it.
    void texturePoint() {
        const std::string_view u = tokens_.nextOnLine(), v = tokens_.nextOnLine();
        uvs_.emplace_back(parseNumber(u).value_or(NAN),
                          v.empty() ? 0 : parseNumber(v).value_or(NAN));
    }

    void object(std::string name) {
        const auto [entry, isNew] = objects_.try_emplace(name, cage_.objects.size());
        if (isNew)
            cage_.objects.push_back(name);
        like_.object = entry->second;
        like_.name = std::move(name);
    }

    void use(const Material& material) {
        like_.colour = material.colour;
        like_.alpha = material.alpha;
        like_.texture = material.texture;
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
    static std::optional<std::uint32_t> indexIn(std::string_view token, size_t soFar, size_t all) {
        const double value = parseNumber(token).value_or(0),
                     index = value < 0 ? static_cast<double>(soFar) + value : value - 1;
        const bool isValid =
            index >= 0 && index < static_cast<double>(all) && index == std::floor(index);
        return isValid ? std::optional(static_cast<std::uint32_t>(index)) : std::nullopt;
    }

    /// A face that makes no sense stays empty, since holes are tagged by their numbers.
    void face(std::string_view keyword) {
        CageFace& face = cage_.faces.emplace_back(like_);
        bool hasUvs = false;
        for (std::string_view token = tokens_.nextOnLine(); !token.empty();
             token = tokens_.nextOnLine()) {
            const size_t slash = token.find('/');
            const auto vertex =
                indexIn(token.substr(0, slash), verticesSoFar_, cage_.vertices.size());
            if (!vertex) {
                complain(keyword, code::failedFace,
                         fmt::format("left out a face: {} is not one of the {} vertices",
                                     quote(token), cage_.vertices.size()));
                face = {.vertices = {}, .isHole = true};
                return;
            }
            face.vertices.push_back(*vertex);
            const std::string_view rest = slash == std::string_view::npos ? ""
                                                                          : token.substr(slash + 1),
                                   uv = rest.substr(0, rest.find('/'));
            hasUvs = hasUvs || !uv.empty();
            if (const auto index = indexIn(uv, uvsSoFar_, uvs_.size()))
                face.uvs.push_back(uvs_[*index]);
        }
        if (hasUvs && face.uvs.size() != face.vertices.size()) {
            complain(keyword, code::repairedInput,
                     "a face lacks some of its texture coordinates, so it has none");
            face.uvs.clear();
        }
        source_.placing([&] { return keyword; }, [&] { checkFace(face, cage_.vertices.size()); });
    }

    /// Only the first few of a kind get their line, since that takes time to find.
    void complain(std::string_view at, const Code& kind, const std::string& message) {
        constexpr int mostPlaced = 8;
        if (++complaints_[kind.name] <= mostPlaced)
            source_.reportAt(at, kind, "{}", message);
        else
            source_.report(kind, "there are more such faces than those {}", mostPlaced);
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
        const size_t slash = sizes.find('/');
        const double integers = parseNumber(sizes.substr(0, slash)).value_or(0);
        if (name == "hole") {
            for (int k = 0; k < integers; ++k)
                holes_.emplace_back(count(keyword), keyword);
            return;
        }
        if (name == "facevaryinginterpolateboundary") {
            const std::uint32_t rule = count(keyword);
            if (rule > static_cast<std::uint32_t>(UvLinearity::All))
                source_.failAt(keyword, "expected a rule from 0 to 5, found {}", rule);
            cage_.uvLinearity = static_cast<UvLinearity>(rule);
            return;
        }
        if (name != "crease" && name != "corner")
            return source_.report(code::unreadItem,
                                  "the tag {} is not read, so the surface may differ", quote(name));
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

    const Source& source_;
    Tokenizer tokens_;
    Cage cage_;
    CageFace like_; ///< With the current name, object and material.
    std::vector<glm::dvec2> uvs_;
    size_t verticesSoFar_ = 0, uvsSoFar_ = 0;
    std::vector<std::string_view> tags_; ///< Where each crease stands.
    std::vector<std::pair<std::uint32_t, std::string_view>> holes_;
    Materials materials_;
    std::map<std::string, std::uint32_t> objects_;
    std::map<std::string_view, int> complaints_;
};

} // namespace

Cage readCage(const Source& source) {
    return CageReader(source).read();
}

std::optional<UpAxis> upAxisOfObj(std::string_view text) {
    // Maya's heading does not name it.
    const bool hasYUp = isWrittenBy(text, "Blender") || isWrittenBy(text, "Maya") ||
                        isWrittenBy(text, "units for non-parametric coordinates");
    return hasYUp ? std::optional(UpAxis::Y) : std::nullopt;
}

} // namespace pqtess
