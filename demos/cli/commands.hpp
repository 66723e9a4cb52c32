#pragma once

#include "arguments.hpp"

namespace pqtess::cli {

Status tessellate(const Arguments& arguments);
Status validate(const Arguments& arguments);
Status eval(const Arguments& arguments);
Status info(const Arguments& arguments);
Status devices(const Arguments& arguments);
Status listModels(const Arguments& arguments);
Status convert(const Arguments& arguments);
Status plotBasis(const Arguments& arguments);
Status plotCurves(const Arguments& arguments);
Status calcNumbers(const Arguments& arguments);
Status calcBasis(const Arguments& arguments);
Status calcOperator(const Arguments& arguments);
Status calcLevels(const Arguments& arguments);
Status calcElevation(const Arguments& arguments);
Status render(const Arguments& arguments);
Status view(const Arguments& arguments);
Status bench(const Arguments& arguments);
Status writeReport(const Arguments& arguments);

} // namespace pqtess::cli
