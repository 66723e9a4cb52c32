// The paper's definitions as numbers and figures: calc and plot.

#include "common.hpp"

#include <map>
#include <numbers>

namespace pqtess::cli {
namespace {

std::string toText(const Matrix& matrix) {
    std::string text;
    for (const std::vector<double>& row : matrix)
        text += fmt::format("{:13.9g}\n", fmt::join(row, " "));
    return text;
}

Status savePlot(const Arguments& arguments, const std::string& svg) {
    saveBytes(svg, pathOfName(arguments.output));
    report(arguments, {{"output", arguments.output}}, "");
    return Done;
}

} // namespace

Status calcNumbers(const Arguments& arguments) {
    const Shape shape = shapeOf(arguments);
    Json json{{"integer", pqInteger(arguments.n, shape)},
              {"factorial", pqFactorial(arguments.n, shape)}};
    if (arguments.k)
        json["binomial"] = pqBinomial(arguments.n, *arguments.k, shape);
    std::string text;
    for (const auto& entry : json.items())
        text += fmt::format("{:10} {}\n", entry.key(), entry.value().get<double>());
    report(arguments, json, text);
    return Done;
}

Status calcBasis(const Arguments& arguments) {
    const std::vector<double> values =
        basis(arguments.degree, parameterOf(arguments), shapeOf(arguments));
    const std::vector<double> slopes =
        basisDerivative(arguments.degree, parameterOf(arguments), shapeOf(arguments));
    report(arguments, {{"basis", values}, {"derivative", slopes}},
           fmt::format("basis      {}\nderivative {}\n", fmt::join(values, " "),
                       fmt::join(slopes, " ")));
    return Done;
}

Status calcOperator(const Arguments& arguments) {
    const std::map<std::string, double (*)(double)> functions{
        {"one", [](double) { return 1.0; }},
        {"t", [](double t) { return t; }},
        {"square", [](double t) { return t * t; }},
        {"sqrt", [](double t) { return std::sqrt(t); }},
        {"exp", [](double t) { return std::exp(t); }},
        {"sine", [](double t) { return std::sin(std::numbers::pi * t); }},
        {"kink", [](double t) { return std::abs(2 * t - 1); }}};
    const auto found = functions.find(arguments.function);
    if (found == functions.end())
        throw Error(ErrorKind::Input, fmt::format("there is no function '{}'; --help lists them",
                                                  arguments.function));
    const double value = bernsteinOperator(found->second, arguments.degree, parameterOf(arguments),
                                           shapeOf(arguments));
    const double exact = found->second(parameterOf(arguments));
    report(arguments, {{"operator", value}, {"function", exact}},
           fmt::format("operator   {}\nfunction   {}\n", value, exact));
    return Done;
}

Status calcLevels(const Arguments& arguments) {
    std::vector<Matrix> matrices;
    std::string text;
    for (int level = 1; level <= std::max(arguments.degree, 1); ++level) {
        matrices.push_back(levelMatrix(arguments.degree, level, parameterOf(arguments),
                                       shapeOf(arguments), arguments.mesh.algorithm));
        text += fmt::format("level {}\n{}", level, toText(matrices.back()));
    }
    report(arguments, {{"matrices", matrices}}, text);
    return Done;
}

Status calcElevation(const Arguments& arguments) {
    const Matrix matrix = elevationMatrix(arguments.degree, arguments.steps, shapeOf(arguments));
    report(arguments, {{"matrix", matrix}}, toText(matrix));
    return Done;
}

Status plotBasis(const Arguments& arguments) {
    return savePlot(arguments,
                    pqtess::plotBasis(arguments.degree, shapeOf(arguments), arguments.title));
}

Status plotCurves(const Arguments& arguments) {
    Arguments first = arguments;
    if (!arguments.family.empty())
        first.shape.q = arguments.family[0];
    const auto construction =
        arguments.at.empty() ? std::nullopt : std::optional(parameterOf(arguments));
    return savePlot(arguments, pqtess::plotCurves(readModel(first),
                                                  {arguments.family, construction,
                                                   arguments.mesh.algorithm, arguments.title}));
}

} // namespace pqtess::cli
