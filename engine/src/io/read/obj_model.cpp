// The free-form curves and surfaces of Wavefront OBJ.

#include "geometry/bspline.hpp"
#include "io/model_formats.hpp"
#include "support/encoding.hpp"

#include <fmt/ranges.h>

#include <set>

namespace pqtess {
namespace {

/// A `curv` or `surf` with the state that it was declared in.
struct Element {
    std::string_view keyword;
    std::array<SplineAxis, 2> axes;
    std::vector<double> references; ///< From 1.
    bool rational;
    bool bezier;
    std::string name;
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
            source_.failAt(
                firstPolygon_,
                "this OBJ has only polygons, and no free-form curv or surf to tessellate");
        Model model;
        for (Element& element : elements_)
            source_.placing([&] { return element.keyword; }, [&] { append(element, model); });
        if (!firstPolygon_.empty())
            source_.noteAt(firstPolygon_, "skipped the polygons");
        if (!ignored_.empty())
            note(source_.onNote, "{}: ignored the statements {}", source_.name,
                 fmt::join(ignored_, ", "));
        return model;
    }

private:
    void statement(std::string_view keyword) {
        if (keyword == "v")
            vertex(keyword);
        else if (keyword == "cstype")
            type();
        else if (keyword == "deg")
            degrees(keyword);
        else if (keyword == "curv" || keyword == "surf")
            element(keyword);
        else if (keyword == "parm")
            parameters(keyword);
        else if (keyword == "end")
            open_ = false;
        else if (keyword == "g" || keyword == "o")
            name_ = printable(tokens_.restOfLine());
        else if (keyword == "trim" || keyword == "hole")
            source_.failAt(keyword,
                           "trimmed surfaces are not supported, and this one has a {} loop",
                           quote(keyword));
        else if (keyword == "f" || keyword == "l" || keyword == "p")
            firstPolygon_ = firstPolygon_.empty() ? keyword : firstPolygon_;
        else if (parseNumber(keyword) && !vertices_.empty())
            source_.failAt(
                keyword, "expected a statement, found {}; a continued line must end in a backslash",
                quote(keyword));
        else if (ignored_.size() < 12)
            ignored_.insert(quote(keyword));
        inCurve2_ = keyword == "curv2" || (inCurve2_ && keyword != "end");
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
        const std::vector<double> values = numbers(keyword, 2 * directions + 2, true);
        Element element{keyword, {}, {}, rational_, type_ == "bezier", name_};
        for (size_t k = 0; k < directions; ++k) {
            const auto [from, to] = std::minmax(values[2 * k], values[2 * k + 1]);
            element.axes[k] = {static_cast<size_t>(degrees_[k]), {}, from, to};
        }
        for (const double reference : std::span(values).subspan(2 * directions))
            element.references.push_back(
                reference < 0 ? reference + static_cast<double>(vertices_.size()) + 1 : reference);
        elements_.push_back(std::move(element));
        open_ = true;
    }

    void parameters(std::string_view keyword) {
        if (inCurve2_)
            return;
        const std::string_view direction = tokens_.nextOnLine();
        if (!open_ || (direction != "u" && direction != "v"))
            source_.failAt(keyword,
                           "expected 'parm u' or 'parm v' between a curv or surf and its end");
        elements_.back().axes[direction == "u" ? 0 : 1].knots = numbers(keyword, 2);
    }

    Polygon pointsOf(const Element& element) const {
        Polygon points;
        for (const double reference : element.references) {
            if (reference < 1 || reference > static_cast<double>(vertices_.size()) ||
                reference != std::floor(reference))
                fail(ErrorKind::Input, "expected a reference to one of the {} vertices, found {}",
                     vertices_.size(), reference);
            const Vec4& vertex = vertices_[static_cast<size_t>(reference) - 1];
            points.push_back(Vec4(Vec3(vertex), 1) * (element.rational ? vertex.w : 1));
        }
        return points;
    }

    void append(Element& element, Model& model) const {
        const Polygon points = pointsOf(element);
        auto& [u, v] = element.axes;
        if (element.bezier) {
            toKnots(u);
            toKnots(v);
        }
        if (element.keyword == "curv") {
            appendSpline(model, u, points, element.name);
            return;
        }
        const size_t width = u.pointCount();
        const size_t height = v.pointCount();
        Polygon vFastest = points;
        for (size_t k = 0; points.size() == width * height && k < points.size(); ++k)
            vFastest[k % width * height + k / width] = points[k];
        appendSpline(model, u, v, vFastest, element.name);
    }

    const Source& source_;
    Tokenizer tokens_;
    std::vector<Vec4> vertices_; ///< Not premultiplied.
    std::vector<Element> elements_;
    std::string_view type_;
    std::vector<double> degrees_;
    std::string name_;
    bool rational_ = false;
    bool open_ = false;
    bool inCurve2_ = false;
    std::string_view firstPolygon_;
    std::set<std::string> ignored_;
};

/// `points` run fastest along u. Their references count back, so each element stands alone.
std::string elementText(std::span<const Vec4> points, const std::string& degrees, bool surface) {
    const bool rational = hasWeights(points);
    std::string text;
    for (const Vec4& point : points) {
        if (point.w == 0)
            fail(ErrorKind::Input, "OBJ cannot hold a point of weight 0; write .json, or elevate "
                                   "or split the net first");
        const Vec3 p = project(point);
        text += rational ? fmt::format("v {} {} {} {}\n", p.x, p.y, p.z, point.w)
                         : fmt::format("v {} {} {}\n", p.x, p.y, p.z);
    }
    text += fmt::format("cstype {}bezier\ndeg {}\n{}", rational ? "rat " : "", degrees,
                        surface ? "surf 0 1 0 1" : "curv 0 1");
    for (size_t k = points.size(); k > 0; --k)
        text += fmt::format(" -{}", k);
    return text + (surface ? "\nparm u 0 1\nparm v 0 1\nend\n" : "\nparm u 0 1\nend\n");
}

} // namespace

bool isObj(std::string_view text) {
    // Past comments, an OBJ soon has one of these at the start of a line; the others never do.
    Tokenizer tokens(text);
    for (int line = 0; line < 64; ++line, tokens.restOfLine())
        if (const std::string_view keyword = tokens.next();
            keyword == "v" || keyword == "cstype" || keyword == "vp")
            return true;
        else if (line > 0 && parseNumber(keyword))
            break;
    return false;
}

Model readObj(const Source& source) {
    return ObjReader(source).read();
}

void writeObj(const Model& model, OutputFile& file) {
    std::string name;
    const auto write = [&](const std::string& next, const std::string& text) {
        file.write(std::exchange(name, next) == next ? text : objGroupLine(next) + text);
    };
    for (size_t k = 0; k < model.patches.size(); ++k) {
        const Patch& patch = model.patches[k];
        Polygon points;
        for (int j = 0; j <= patch.degreeV(); ++j)
            for (int i = 0; i <= patch.degreeU(); ++i)
                points.push_back(patch.point(i, j));
        inItem("patch", k, [&] {
            write(
                patch.name(),
                elementText(points, fmt::format("{} {}", patch.degreeU(), patch.degreeV()), true));
        });
    }
    for (size_t k = 0; k < model.curves.size(); ++k) {
        const Curve& curve = model.curves[k];
        inItem("curve", k, [&] {
            write(curve.name(), elementText(curve.points(), std::to_string(curve.degree()), false));
        });
    }
}

} // namespace pqtess
