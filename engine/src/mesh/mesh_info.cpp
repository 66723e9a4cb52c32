#include <pqtess/mesh.hpp>

#include "support/fail.hpp"

#include <algorithm>

namespace pqtess {

const FaceRun& MeshInfo::faceOf(std::uint64_t triangle) const {
    const auto run = std::ranges::upper_bound(faces, triangle, {}, &FaceRun::endTriangle);
    if (run == faces.end())
        fail(ErrorKind::Input, "there is no triangle {} with a known face", triangle);
    return *run;
}

} // namespace pqtess
