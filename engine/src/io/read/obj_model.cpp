// The free-form curves and surfaces of Wavefront OBJ.

#include "geometry/bspline.hpp"
#include "geometry/checks.hpp"
#include "geometry/trims.hpp"
#include "io/model_formats.hpp"
#include "support/encoding.hpp"

#include <fmt/ranges.h>

#include <set>

namespace pqtess {
namespace {

/// A `trim` or `hole`: for each curve, its range and then its number from 1.
struct LoopStatement {
    std::string_view keyword;
    std::vector<double> values;
};

/// A `curv`, `curv2` or `surf` with the state that it was declared in.
struct Element {
    std::string_view keyword;
    std::array<SplineAxis, 2> axes;
    std::vector<double> references; ///< From 1.
    bool rational;
    bool bezier;
    std::string name;
    std::vector<LoopStatement> loops{};
};

/// For `bezier`, `parm` lists the ends of the spans. Without it the range is one span.
void toKnots(SplineAxis& axis) {
    const std::vector<double> ends =
        axis.knots.empty() ? std::vector{axis.from, axis.to} : std::move(axis.knots);
    axis.knots = {ends.front()};
    for (const double end : ends)
        axis.knots.insert(axis.knots.end(), axis.degree, end);
    axis.knots.push_back(ends.back());
}

class ObjReader {
public:
    explicit ObjReader(const Source& source) : source_(source), tokens_(source.text) {}

    Model read() {
        for (std::string_view keyword = tokens_.next(); !keyword.empty();
             keyword = tokens_.next()) {
            statement(keyword);
            tokens_.restOfLine();
        }
        if (elements_.empty() && !firstPolygon_.empty())
            source_.failAt(firstPolygon_,
                           "this OBJ has only polygons, and no free-form curv or surf to "
                           "tessellate; --subdivide reads them as a Catmull-Clark cage");
        Model model;
        for (Element& element : elements_)
            append(element, model);
        if (!firstPolygon_.empty())
            source_.reportAt(firstPolygon_, code::unreadItem,
                             "left out the polygons, lines and points; --subdivide reads polygons, "
                             "but then nothing else");
        if (!ignored_.empty())
            source_.report(code::reading, "ignored the statements {}", fmt::join(ignored_, ", "));
        return model;
    }

private:
    void statement(std::string_view keyword) {
        if (keyword == "v")
            vertex(keyword);
        else if (keyword == "vp")
            parameterVertex(keyword);
        else if (keyword == "cstype")
            type();
        else if (keyword == "deg")
            degrees(keyword);
        else if (keyword == "curv" || keyword == "curv2" || keyword == "surf")
            element(keyword);
        else if (keyword == "parm")
            parameters(keyword);
        else if (keyword == "end")
            open_ = nullptr;
        else if (keyword == "g" || keyword == "o")
            name_ = printable(tokens_.restOfLine());
        else if (keyword == "trim" || keyword == "hole")
            loop(keyword);
        else if (keyword == "f" || keyword == "l" || keyword == "p")
            firstPolygon_ = firstPolygon_.empty() ? keyword : firstPolygon_;
        else if (parseNumber(keyword) && !vertices_.empty())
            source_.failAt(
                keyword, "expected a statement, found {}; a continued line must end in a backslash",
                quote(keyword));
        else if (ignored_.size() < 12)
            ignored_.insert(quote(keyword));
    }

    std::vector<double> numbers(std::string_view keyword, size_t fewest, bool references = false) {
        std::vector<double> values;
        for (std::string_view token = tokens_.nextOnLine(); !token.empty();
             token = tokens_.nextOnLine()) {
            const auto number = parseNumber(references ? token.substr(0, token.find('/')) : token);
            if (!number)
                source_.failAt(token, "expected a finite number, found {}", quote(token));
            values.push_back(*number);
        }
        if (values.size() < fewest)
            source_.failAt(keyword, "expected at least {} numbers after {}, found {}", fewest,
                           quote(keyword), values.size());
        return values;
    }

    void vertex(std::string_view keyword) {
        const std::string_view line = Tokenizer(tokens_).restOfLine();
        const std::vector<double> v = numbers(keyword, 3);
        // Six or seven numbers are a point with a colour, unless they come from decimal commas.
        if (const std::string hint = v.size() > 3 ? decimalCommaHint(line) : "";
            !hint.empty() || v.size() == 5 || v.size() > 7)
            source_.failAt(keyword, "expected x y z and an optional weight, found {} numbers{}",
                           v.size(), hint);
        vertices_.emplace_back(v[0], v[1], v[2], v.size() == 4 ? v[3] : 1);
    }

    void parameterVertex(std::string_view keyword) {
        const std::vector<double> v = numbers(keyword, 1);
        parameterVertices_.emplace_back(v[0], v.size() > 1 ? v[1] : 0, 0, v.size() > 2 ? v[2] : 1);
    }

    static double fromFirst(double reference, size_t count) {
        return reference < 0 ? reference + static_cast<double>(count) + 1 : reference;
    }

    static size_t indexOf(double reference, size_t count, const char* what) {
        if (reference < 1 || reference > static_cast<double>(count) ||
            reference != std::floor(reference))
            fail(ErrorKind::Input, "expected a reference to one of the {} {}, found {}", count,
                 what, reference);
        return static_cast<size_t>(reference) - 1;
    }

    void loop(std::string_view keyword) {
        if (!open_ || open_->keyword != "surf")
            source_.failAt(keyword, "expected {} between a surf and its end", quote(keyword));
        std::vector<double> values = numbers(keyword, 3);
        if (values.size() % 3 != 0)
            source_.failAt(
                keyword,
                "expected a start, an end and a curv2 for each curve of the loop, found {} numbers",
                values.size());
        for (size_t k = 2; k < values.size(); k += 3)
            values[k] = fromFirst(values[k], trimCurves_.size());
        open_->loops.push_back({keyword, std::move(values)});
    }

    void type() {
        type_ = tokens_.nextOnLine();
        rational_ = type_ == "rat";
        type_ = rational_ ? tokens_.nextOnLine() : type_;
        if (type_ != "bezier" && type_ != "bspline")
            source_.failAt(type_, "expected the type bezier or bspline, found {}", quote(type_));
    }

    void degrees(std::string_view keyword) {
        degrees_ = numbers(keyword, 1);
        for (const double degree : degrees_)
            if (degree < 0 || degree > maxDegree || degree != std::floor(degree))
                source_.failAt(keyword, "expected a degree from 1 to the limit of {}, found {}",
                               maxDegree, degree);
    }

    void element(std::string_view keyword) {
        const size_t directions = keyword == "surf" ? 2 : 1;
        if (type_.empty() || degrees_.size() < directions)
            source_.failAt(keyword, "expected cstype, and deg with {} before {}",
                           directions == 2 ? "two degrees" : "a degree", quote(keyword));
        const bool isTrim = keyword == "curv2";
        const size_t ranges = isTrim ? 0 : directions;
        const std::vector<double> values = numbers(keyword, 2 * ranges + 2, true);
        Element element{keyword, {}, {}, rational_, type_ == "bezier", name_};
        element.axes[0].degree = static_cast<size_t>(degrees_[0]);
        for (size_t k = 0; k < ranges; ++k) {
            const auto [from, to] = std::minmax(values[2 * k], values[2 * k + 1]);
            element.axes[k] = {static_cast<size_t>(degrees_[k]), {}, from, to};
        }
        for (const double reference : std::span(values).subspan(2 * ranges))
            element.references.push_back(
                fromFirst(reference, (isTrim ? parameterVertices_ : vertices_).size()));
        open_ = &(isTrim ? trimCurves_ : elements_).emplace_back(std::move(element));
    }

    void parameters(std::string_view keyword) {

        const std::string_view direction = tokens_.nextOnLine();
        if (!open_ || (direction != "u" && direction != "v"))
            source_.failAt(keyword,
                           "expected 'parm u' or 'parm v' between a curv or surf and its end");
        open_->axes[direction == "u" ? 0 : 1].knots = numbers(keyword, 2);
    }

    Polygon pointsOf(const Element& element) const {
        const std::vector<Vec4>& vertices =
            element.keyword == "curv2" ? parameterVertices_ : vertices_;
        Polygon points;
        for (const double reference : element.references) {
            const Vec4& vertex = vertices[indexOf(reference, vertices.size(), "vertices")];
            points.push_back(Vec4(Vec3(vertex), 1) * (element.rational ? vertex.w : 1));
        }
        return points;
    }

    Path trimOf(double start, double end, double reference) const {
        const Element& element =
            trimCurves_[indexOf(reference, trimCurves_.size(), "curv2 curves")];
        SplineAxis axis = element.axes[0];
        std::tie(axis.from, axis.to) = std::minmax(start, end);
        if (element.bezier)
            toKnots(axis);
        const Path path = pathOf({static_cast<int>(axis.degree), axis.knots, pointsOf(element)},
                                 axis.from, axis.to);
        return start < end ? path : path.reversed();
    }

    /// Holes before any trim are cut from the surface's whole range.
    std::vector<Loop> loopsOf(const Element& element) const {
        const auto& [u, v] = element.axes;
        std::vector<Loop> loops;
        if (!element.loops.empty() && element.loops[0].keyword == "hole")
            loops.push_back(loopOf(boxLoop({u.from, v.from}, {u.to, v.to})));
        for (const LoopStatement& statement : element.loops) {
            TrimLoop trims;
            for (size_t k = 0; k < statement.values.size(); k += 3)
                source_.placing([&] { return statement.keyword; },
                                [&] {
                                    trims.push_back(trimOf(statement.values[k],
                                                           statement.values[k + 1],
                                                           statement.values[k + 2]));
                                });
            loops.push_back(loopOf(trims));
        }
        return loops;
    }

    void append(Element& element, Model& model) const {
        std::vector<Loop> loops = loopsOf(element);
        source_.placing(
            [&] { return element.keyword; },
            [&] {
                const Polygon points = pointsOf(element);
                auto& [u, v] = element.axes;
                if (element.bezier) {
                    toKnots(u);
                    toKnots(v);
                }
                if (element.keyword == "curv")
                    return appendSpline(model, u, points, element.name);
                const size_t width = u.pointCount();
                const size_t height = v.pointCount();
                Polygon vFastest = points;
                for (size_t k = 0; points.size() == width * height && k < points.size(); ++k)
                    vFastest[k % width * height + k / width] = points[k];
                appendSurface(model, u, v, std::move(vFastest), std::move(loops), element.name);
            });
    }

    const Source& source_;
    Tokenizer tokens_;
    std::vector<Vec4> vertices_; ///< Not premultiplied.
    std::vector<Vec4> parameterVertices_;
    std::vector<Element> elements_;
    std::vector<Element> trimCurves_;
    std::string_view type_;
    std::vector<double> degrees_;
    std::string name_;
    bool rational_ = false;
    Element* open_ = nullptr; ///< The latest, until its `end`.
    std::string_view firstPolygon_;
    std::set<std::string> ignored_;
};

} // namespace

bool isObj(std::string_view text) {
    // Past comments, an OBJ soon has one of these at the start of a line; the others never do.
    Tokenizer tokens(text);
    for (int line = 0; line < 64; ++line, tokens.restOfLine())
        if (const std::string_view keyword = tokens.next();
            keyword == "v" || keyword == "vt" || keyword == "vn" || keyword == "vp" ||
            keyword == "cstype" || keyword == "mtllib" ||
            (keyword == "f" && !tokens.nextOnLine().empty()))
            return true;
        else if (line > 0 && parseNumber(keyword))
            break;
    return false;
}

Model readObj(const Source& source) {
    return ObjReader(source).read();
}

} // namespace pqtess
