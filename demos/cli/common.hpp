#pragma once

// What the commands share: reading the model, and printing results.

#include "commands.hpp"
#include "terminal.hpp"
#include "viewer/paths.hpp"

#include <fmt/ranges.h>
#include <nlohmann/json.hpp>

namespace pqtess::cli {

using Json = nlohmann::ordered_json;

/// What a check or a measurement has found, in both forms. The JSON has the key "passed".
struct Findings { // NOLINT(bugprone-exception-escape): destroying JSON may allocate.
    Json json;
    std::string text;
};

/// Validates seeded random nets, nets of very unequal weights, and a closed model.
Findings sweep(Tessellator& tessellator, MeshOptions options, const Arguments& arguments);
/// Times each back end that this machine has.
Findings measureBackends(const Arguments& arguments);

/// The same two jobs for the real-time passes.
Findings checkRealtime(const Arguments& arguments);
Findings measureRealtime(const Arguments& arguments);

Status statusOf(ErrorKind kind);
/// Throws if both name one file, through links too.
void refuseOverwriting(const std::string& input, const std::string& output);

/// The model with the shape options applied. A file wins over a built-in model of the same name.
Model readModel(const Arguments& arguments);
/// From --p and --q alone.
Shape shapeOf(const Arguments& arguments);
/// The one number of --at.
double parameterOf(const Arguments& arguments);

/// The mesh options, with notes and progress going to the terminal.
MeshOptions meshOptions(const Arguments& arguments, Activity& activity);

/// Prints one or the other, as --json says. If the output file is standard output, the result goes
/// to standard error instead.
void report(const Arguments& arguments, const Json& json, const std::string& text);

/// With every copy in an assembly counted.
std::uint64_t placedFaces(const Model& model);

const char* nameOf(Backend backend);
/// With thousands apart, and the noun in the right number.
std::string counted(std::uint64_t count, std::string_view one, std::string_view many = {});
Json toJson(const Vec3& vector);
Json toJson(const ValidationReport& result);
Json toJson(std::span<const Diagnostic> diagnostics);

} // namespace pqtess::cli
