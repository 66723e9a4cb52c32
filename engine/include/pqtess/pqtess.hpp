#pragma once

// The whole API but for the real-time path, which is in <pqtess/vulkan.hpp>.

#include <pqtess/cage.hpp>
#include <pqtess/calculus.hpp>
#include <pqtess/device.hpp>
#include <pqtess/error.hpp>
#include <pqtess/geometry.hpp>
#include <pqtess/io.hpp>
#include <pqtess/mesh.hpp>
#include <pqtess/model.hpp>
#include <pqtess/plot.hpp>
#include <pqtess/realtime_validation.hpp>
#include <pqtess/seams.hpp>
#include <pqtess/tessellator.hpp>
#include <pqtess/validation.hpp>
