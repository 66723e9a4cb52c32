#pragma once

// Two things that a file can say of its bodies, and that a Model can hold only with further bodies.

#include <pqtess/model.hpp>

#include <map>

namespace pqtess {

/// How one face looks in some copies of its body.
struct FacePaint {
    std::optional<std::uint64_t> entity; ///< Nothing for all faces.
    std::array<float, 4> rgba;           ///< An alpha below 0 leaves the paint as it is.
    bool hidden = false;

    auto operator<=>(const FacePaint&) const = default;
};

/// From a body and its paints, of which the later win, to the nodes that show it so.
using Repaints = std::map<std::pair<size_t, std::vector<FacePaint>>, std::vector<size_t>>;

/// Gives those nodes a body of their own, unless no other shows it.
void repaintBodies(Model& model, const Repaints& repaints);

/// Faces that the file has named as one sheet.
struct NamedSheet {
    std::string name;
    size_t firstFace, endFace;
};

/// Sheets share a body so that they are sewn where they meet. One that is clear of all the others
/// in its body gets one of its own, under its name. Any other passes the name on to its faces, as
/// does one whose body is yet to be repainted.
void separateSheets(Model& model, std::span<const NamedSheet> sheets, const Repaints& repaints);

} // namespace pqtess
