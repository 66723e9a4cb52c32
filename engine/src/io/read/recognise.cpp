// Recognises a format by the content of the text, and calls its reader.

#include "io/json.hpp"
#include "io/model_formats.hpp"
#include "support/text.hpp"

namespace pqtess {
namespace {

/// The name of a format that people may try, and that is not read.
const char* foreignFormat(std::string_view text) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    const std::string_view first = Tokenizer(text).next();
    if (line == "ply" || (first == "solid" && text.find("facet normal") != std::string_view::npos))
        return "a polygon mesh";
    Tokenizer tokens(text);
    for (int count = 0; count < 200; ++count, tokens.restOfLine()) {
        const std::string_view word = tokens.next();
        for (const char* request :
             {"WorldBegin", "AttributeBegin", "TransformBegin", "PatchMesh", "NuPatch"})
            if (word == request)
                return "RenderMan RIB";
        if (word == "Patch" && Tokenizer(tokens).nextOnLine().starts_with('"'))
            return "RenderMan RIB";
    }
    return nullptr;
}

ModelFormat hintOf(const std::string& name) {
    const std::string extension = extensionOf(name);
    return extension == ".bpt"   ? ModelFormat::Bpt
           : extension == ".bv"  ? ModelFormat::BezierView
           : extension == ".bez" ? ModelFormat::Cs184
                                 : ModelFormat::Auto;
}

struct Attempt {
    ModelFormat format;
    Reading reading;
    bool lenient = false; ///< It fits only by forgiving a wrong count.
};

/// Every reading that is allowed, the likeliest first. One that fits and is hinted at ends the
/// search.
std::vector<Attempt> attemptsAt(const Numbers& numbers, ModelFormat asked, ModelFormat hint) {
    std::vector<Attempt> attempts;
    const auto wants = [&](ModelFormat format) {
        const bool settled =
            !attempts.empty() && attempts.back().reading.fits() && attempts.back().format == hint;
        return asked == ModelFormat::Auto
                   ? !settled && (numbers.groups().empty() || format == ModelFormat::BezierView)
                   : asked == format;
    };
    for (int dialect = 0; dialect < bptDialects && wants(ModelFormat::Bpt); ++dialect)
        attempts.push_back({ModelFormat::Bpt, readBpt(numbers, dialect)});
    if (wants(ModelFormat::Newell))
        attempts.push_back({ModelFormat::Newell, readNewell(numbers)});
    if (wants(ModelFormat::BezierView))
        attempts.push_back({ModelFormat::BezierView, readBezierView(numbers)});
    // Any 48 numbers make a CS184 patch, also those of a cut .bpt; a line of two degrees tells that
    // apart.
    const bool hasDegreeLine = numbers.values().size() > 3 && numbers.endsLine(0) &&
                               !numbers.endsLine(1) && numbers.endsLine(2);
    if (wants(ModelFormat::Cs184) && (asked == ModelFormat::Cs184 || !hasDegreeLine)) {
        Reading reading = readCs184(numbers);
        const bool lenient =
            reading.fits() && static_cast<double>(reading.patches()) < numbers.values()[0];
        attempts.push_back({ModelFormat::Cs184, std::move(reading), lenient});
    }
    return attempts;
}

Model readNumbers(const Source& source, ModelFormat asked) {
    const Numbers numbers(source);
    const ModelFormat hint = hintOf(source.name);
    const std::vector<Attempt> attempts = attemptsAt(numbers, asked, hint);
    // Among readings that fail, the one that made sense of the most is the one to report. CS184 has
    // no structure to make sense of, so only its extension or the lack of any other speaks for it.
    const auto merit = [&](const Attempt& attempt) {
        const Reading& reading = attempt.reading;
        const bool plain = attempt.format == ModelFormat::Cs184;
        const bool hinted = attempt.format == hint;
        const bool reachedEnd =
            reading.left() == 0 && (reading.patches() > 0 || reading.isRefused());
        const bool forgiven = attempt.lenient && !hinted &&
                              (hint != ModelFormat::Auto || !decimalCommaHint(source.text).empty());
        const int rank = reading.fits() && !attempt.lenient ? 4
                         : attempt.lenient && hinted        ? 3
                         : reachedEnd && !plain             ? 2
                         : attempt.lenient && !forgiven     ? 1
                                                            : 0;
        return std::tuple(rank,
                          rank == 4 || plain ? size_t{hinted || hint == ModelFormat::Auto}
                                             : 2 * reading.patches() + (hinted ? 1 : 0),
                          hinted);
    };
    const Attempt& best = *std::ranges::max_element(attempts, {}, merit);
    if (best.lenient && !decimalCommaHint(source.text).empty())
        fail(ErrorKind::Input, "{}: its count does not match its numbers{}", source.name,
             decimalCommaHint(source.text));
    for (const Attempt& other : attempts)
        if (best.reading.fits() && best.format != hint && other.format != best.format &&
            other.reading.fits() && !other.lenient)
            source.report(code::reading, "read as {}, though it also fits {}",
                          best.reading.format(), other.reading.format());
    if (best.reading.fits() && asked == ModelFormat::Auto && best.format != hint &&
        hint != ModelFormat::Auto && hint != ModelFormat::Cs184)
        source.report(code::reading,
                      "read as {}, which its content fits and its extension does not",
                      best.reading.format());
    return best.reading.model();
}

} // namespace

Model readAs(const Source& source, ModelFormat format) {
    const bool open = format == ModelFormat::Auto;
    if (format == ModelFormat::Step || (open && isStep(source.text)))
        return readStep(source);
    if (format == ModelFormat::Iges || (open && isIges(source.text)))
        return readIges(source);
    if (format == ModelFormat::Json || format == ModelFormat::Geomdl ||
        (open && !jsonPartOf(source.text).empty()))
        return readJson(source, format);
    if (const char* foreign = open ? foreignFormat(source.text) : nullptr)
        fail(ErrorKind::Input,
             "{}: this is {}, which pqtess does not read; export the surfaces as STEP, IGES or "
             "free-form OBJ",
             source.name, foreign);
    if (format == ModelFormat::Geomview || (open && isGeomview(source.text)))
        return readGeomview(source);
    if (format == ModelFormat::Obj || (open && isObj(source.text)))
        return readObj(source);
    return readNumbers(source, format);
}

} // namespace pqtess
