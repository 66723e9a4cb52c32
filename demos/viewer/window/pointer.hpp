#pragma once

#include "editor.hpp"

namespace pqtess::viewer {

/// The mouse outside the panel: it moves the camera, or a control point.
class Pointer {
public:
    void update(Editor& editor);

private:
    std::optional<Vec3> held_;
};

} // namespace pqtess::viewer
