#pragma once

// The readers and writers of control nets, one file for each format. docs/formats.md describes
// them.

#include "io/output_file.hpp"
#include "io/read/numbers.hpp"
#include <pqtess/cage.hpp>
#include <pqtess/io.hpp>

namespace pqtess {

/// Auto goes by the content.
Model readAs(const Source& source, ModelFormat format);

/// The four ways in which .bpt files are written, the standard one first.
inline constexpr int bptDialects = 4;
Reading readBpt(const Numbers& numbers, int dialect);
Reading readNewell(const Numbers& numbers);
Reading readCs184(const Numbers& numbers);
Reading readBezierView(const Numbers& numbers);

bool isGeomview(std::string_view text);
Model readGeomview(const Source& source);

bool isObj(std::string_view text);
Model readObj(const Source& source);
Cage readCage(const Source& source);
/// That of the program which its first comments name, if any.
std::optional<UpAxis> upAxisOfObj(std::string_view text);

bool isStep(std::string_view text);
Model readStep(const Source& source);

bool isIges(std::string_view text);
Model readIges(const Source& source);

/// The text from the brace that opens a JSON document, or nothing if it is not one.
std::string_view jsonPartOf(std::string_view text);

void writeModelFile(const Model& model, OutputFile& file);
/// These two take classical nets.
void writeBpt(const Model& model, OutputFile& file);
void writeObj(const Model& model, OutputFile& file);

} // namespace pqtess
