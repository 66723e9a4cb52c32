// What a model says of itself: its diagnostics, and its assembly with the names and colours.

#include "binding.hpp"

#include <fmt/format.h>

namespace pqtess::python {
namespace {

using Rgb = std::optional<std::tuple<float, float, float>>;

template <class Item>
Rgb rgbOf(const Item& item) {
    return item.colour ? Rgb({item.colour->r, item.colour->g, item.colour->b}) : std::nullopt;
}

} // namespace

void bindStructure(nb::module_& module) {
    nb::class_<Diagnostic>(
        module, "Diagnostic",
        "Something that was assumed or skipped, or a guarantee that does not hold.")
        .def_ro("code", &Diagnostic::code, "A stable name, such as 'open-solid'.")
        .def_prop_ro(
            "severity",
            [](const Diagnostic& d) {
                return std::string(d.severity == Severity::Flaw ? "flaw" : "note");
            },
            "'flaw' if a guarantee does not hold, else 'note'.")
        .def_ro("message", &Diagnostic::message, "The same as a sentence.")
        .def_ro("body", &Diagnostic::body, "The first body that it concerns, if any.")
        .def_ro("face", &Diagnostic::face, "The first face that it concerns, if any.")
        .def_ro("count", &Diagnostic::count, "How many things it concerns.")
        .def("__repr__", [](const Diagnostic& d) {
            return fmt::format("<Diagnostic {}: {}>", d.code, d.message);
        });
    nb::class_<Body>(module, "Body",
                     "A solid or a sheet, which is meshed once however often it is placed.")
        .def_ro("name", &Body::name, "As in the file.")
        .def_ro("hidden", &Body::hidden, "Whether it is left out of meshes.");
    nb::class_<Node>(module, "Node", "A place in an assembly.")
        .def_ro("name", &Node::name, "As in the file.")
        .def_ro("parent", &Node::parent, "An earlier node, or None.")
        .def_ro("bodies", &Node::bodies, "Those that it places.")
        .def_prop_ro(
            "transform",
            [](const Node& n) {
                std::vector<double> rows(16);
                for (int k = 0; k < 16; ++k)
                    rows[static_cast<std::size_t>(k)] = n.transform[k % 4][k / 4];
                return arrayOf(std::move(rows), {4, 4});
            },
            nb::rv_policy::move, "Into the coordinates of its parent, for column vectors.")
        .def_prop_ro("colour", rgbOf<Node>,
                     "In sRGB. If there is one, it and alpha replace those of its faces.")
        .def_ro("alpha", &Node::alpha, "1 is opaque.")
        .def_ro("hidden", &Node::hidden, "Whether its bodies are left out here.");
}

void addLooks(nb::class_<Face>& face) {
    face.def_ro("name", &Face::name, "As in the file.")
        .def_prop_ro("colour", rgbOf<Face>, "In sRGB, or None.")
        .def_ro("alpha", &Face::alpha, "1 is opaque.")
        .def_ro("body", &Face::body, "An index into the model's bodies, or None.");
}

} // namespace pqtess::python
