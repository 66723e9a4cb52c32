#pragma once

#include "viewer/readback.hpp"

namespace pqtess::test {

using viewer::cameraOn, viewer::meshOfFrame, viewer::readFrame, viewer::runFrame, viewer::viewOf;

} // namespace pqtess::test
