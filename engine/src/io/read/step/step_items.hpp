#pragma once

// Sorts the items of a shape representation. Whatever is not known here is `Unknown`, and is
// reported, so that no shape can vanish in silence.

#include "io/read/step/exchange_file.hpp"

namespace pqtess::step {

enum class ItemKind {
    Solid,       ///< By its boundary, or a primitive.
    Replica,     ///< Of a solid.
    Tessellated, ///< A solid, shell or face that is a mesh already.
    Sheet,       ///< Faces that share their edges.
    Surface,     ///< A bounded one, by itself.
    Set,         ///< Of other items.
    Mapped,      ///< An instance of another representation.
    Curve,
    NotShape, ///< Points, placements, unbounded surfaces, annotations.
    Unknown
};

ItemKind kindOf(const Entity& item);

bool isFace(const Entity& item);

/// Empty for the words that exporters write where there is no name.
std::string nameOf(const Value& name);

/// The same for an instance, whose name is often only an exporter's label, such as NAUO7.
std::string instanceNameOf(const Value& name);

} // namespace pqtess::step
