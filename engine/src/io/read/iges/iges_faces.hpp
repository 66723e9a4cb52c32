// The faces of IGES that come without topology: trimmed, bounded and bare surfaces.
#pragma once

#include "io/read/brep_builder.hpp"
#include "io/read/iges/iges_file.hpp"

namespace pqtess::iges {

bool isLooseFace(const Entity& entity);
FaceDraft looseFaceOf(const Entity& entity);

} // namespace pqtess::iges
