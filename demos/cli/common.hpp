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

/// Gets each line of a table as soon as it is known, in both forms. A heading has null as its JSON.
using RowHandler = std::function<void(const Json&, const std::string&)>;

/// Validates seeded random nets, nets of very unequal weights, and a closed model.
Findings sweep(Tessellator& tessellator, MeshOptions options, const Arguments& arguments);
/// Times each back end that this machine has.
Findings measureBackends(const Arguments& arguments);

/// The same two jobs for the real-time passes. The first repeats no frame for longer than
/// `repeatSeconds`, and returns whether all have passed.
bool checkRealtime(const Arguments& arguments, double repeatSeconds, const RowHandler& onRow);
Findings measureRealtime(const Arguments& arguments);

/// These two size their work so that it takes about that long at most. The first returns whether
/// the meshes were right.
bool timeFineMeshes(const Arguments& arguments, double seconds, const RowHandler& onRow);
void timeFrames(const Arguments& arguments, double seconds, const RowHandler& onRow);

/// Its name, and a warning if it is no GPU.
std::string titleOf(const DeviceInfo& device);
Status statusOf(ErrorKind kind);
/// Any flaw fails the command.
Status statusOf(std::span<const Diagnostic> diagnostics);
void refuseIfStrict(const Arguments& arguments, std::span<const Diagnostic> diagnostics);
NoteHandler sayAndKeepIn(std::vector<Diagnostic>& diagnostics);
/// Whether it is one, or ends as the name of one does.
bool namesFolder(const std::string& output);
void makeFolder(const std::string& output);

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
/// What was not checked or measured is null, and "-" in text.
template <class T>
Json orNull(const std::optional<T>& figure) {
    return figure ? Json(*figure) : Json();
}
template <class T>
std::string orDash(const std::optional<T>& figure, const char* format = "{}") {
    return figure ? fmt::format(fmt::runtime(format), *figure) : "-";
}
Json toJson(const Vec3& vector);
Json toJson(const ValidationReport& result);
Json toJson(std::span<const Diagnostic> diagnostics);

} // namespace pqtess::cli
