#pragma once

// What the parts of the binding share: arrays, and running the engine without the GIL.

#include <pqtess/pqtess.hpp>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

namespace pqtess::python {

namespace nb = nanobind;
using namespace nb::literals;

/// Whatever NumPy can make an array of. It is checked by the functions below, not by overloads,
/// so that a mistake gets a message of its own.
struct ArrayLike {
    nb::object object;
};

using Dimensions = std::vector<std::size_t>;
using Doubles = nb::ndarray<nb::numpy, double>;

struct Numbers {
    std::vector<double> values;
    Dimensions shape;
};

/// `name` is that of the argument.
Numbers numbersOf(const ArrayLike& given, const char* name);
std::vector<double> listOf(const ArrayLike& given, const char* name);

struct ControlPoints {
    std::vector<Vec4> points;
    Dimensions counts;
};

/// From an array with `axes` axes, and then one of 2 or 3 coordinates.
ControlPoints controlPointsOf(const ArrayLike& points, const std::optional<ArrayLike>& weights,
                              std::size_t axes);
Doubles arrayOf(std::vector<double> values, const Dimensions& shape);
Doubles positionsOf(std::span<const Vec4> points, Dimensions counts);
Doubles weightsOf(std::span<const Vec4> points, const Dimensions& counts);

/// Bytes that are not UTF-8, as a file may hold, are replaced.
nb::str textOf(std::string_view bytes);

/// Runs work(onNote) without the GIL, and then gives its notes as warnings.
void runReleased(const std::function<void(const NoteHandler&)>& work);
/// Raises KeyboardInterrupt after Ctrl-C. Call it without the GIL.
void checkSignals();

void bindGeometry(nb::module_& module);
void bindStructure(nb::module_& module);
void addLooks(nb::class_<Face>& face);
void bindModel(nb::module_& module);
void bindCage(nb::module_& module);
void bindMeshing(nb::module_& module);

} // namespace pqtess::python

template <>
struct nanobind::detail::type_caster<pqtess::python::ArrayLike> {
    NB_TYPE_CASTER(pqtess::python::ArrayLike, const_name("numpy.typing.ArrayLike"))

    bool from_python(handle source, std::uint8_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
        value.object = borrow(source);
        return true;
    }
};
