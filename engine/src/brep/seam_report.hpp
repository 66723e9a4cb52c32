#pragma once

// What sealing or smoothing has done to a model, in true distances and in words.

#include "brep/complex.hpp"

namespace pqtess {

/// The sealing's own report, with gapDistance and moveDistance measured.
SeamReport measuredReport(const Model& model, const Complex& complex);

std::vector<Diagnostic> diagnoseSeams(const Model& model, const Complex& complex, SeamMode mode);

} // namespace pqtess
