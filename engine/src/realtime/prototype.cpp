#include "realtime/prototype.hpp"

#include "geometry/conversion.hpp"
#include "realtime/side_parts.hpp"
#include "support/parallel.hpp"

namespace pqtess {
namespace {

/// Lower degrees are raised to this, so that one fast kernel serves them all.
constexpr std::uint32_t leastDegree = 3;

std::optional<Bounds> hullOf(const Complex& complex) {
    Bounds box = emptyBox;
    bool isBounded = true;
    const auto add = [&](std::span<const Vec4> points) {
        include(box, boxOf(points));
        isBounded =
            isBounded && std::ranges::all_of(points, [](const Vec4& point) { return point.w > 0; });
    };
    for (const ComplexFace& face : complex.faces)
        if (face.net)
            add(face.net->net.points);
    for (const SurfaceCurve& curve : complex.curves)
        add(curve.points);
    return isBounded && holdsAny(box) ? std::optional(box) : std::nullopt;
}

/// Sides are numbered 4 * item + side.
class PrototypeBuilder {
public:
    PrototypeBuilder(const Complex& complex, const Model& model, const RealtimeOptions& options)
        : complex_(complex), model_(model), options_(options), parts_(sidePartsOf(complex)),
          degrees_(complex.faces.size() + complex.curves.size()), nets_(degrees_.size()) {}

    Prototype build(std::span<const StandIn> standIns, const std::optional<Vec3>& centre) {
        made_.items = countOf(degrees_);
        made_.box = hullOf(complex_);
        made_.centre = centre.value_or(made_.box.value_or(Bounds()).centre());
        if (made_.box)
            made_.box = {made_.box->min - made_.centre, made_.box->max - made_.centre};
        for (const ComplexFace& face : complex_.faces)
            made_.pieces.push_back(pieceOf(face.source, model_));
        std::ranges::sort(made_.pieces);
        made_.pieces.erase(std::ranges::unique(made_.pieces).begin(), made_.pieces.end());
        for (const Edge& edge : complex_.edges)
            made_.mostSides = std::max(made_.mostSides, countOf(edge.uses));

        layOut(standIns);
        for (size_t k = 0; k < complex_.corners.size(); ++k)
            made_.vectors[firstCorner_ + k] = pointAt(complex_.corners[k]);
        addUses();
        std::atomic<std::uint64_t> least = 0;
        parallelFor(made_.items,
                    [&](size_t k) { least += addItem(static_cast<std::uint32_t>(k)); });
        made_.leastVertices = static_cast<std::uint32_t>(std::min<std::uint64_t>(least, gpu::none));
        addStandIns(standIns);
        return std::move(made_);
    }

private:
    Words pointAt(const Vec3& point) const { return wordsOf({point - made_.centre, 0}); }
    bool isGeneral(std::uint32_t item) const {
        return std::ranges::max(degrees_[item]) > leastDegree;
    }
    bool isClear(std::uint32_t piece) const {
        return (piece < model_.patches.size()
                    ? model_.patches[piece].look().alpha
                    : model_.faces[piece - model_.patches.size()].alpha) < 1;
    }
    std::uint32_t sourceOf(std::uint32_t piece) const {
        return static_cast<std::uint32_t>(std::ranges::lower_bound(made_.pieces, piece) -
                                          made_.pieces.begin());
    }
    bool hasUvs(const ComplexFace& face) const { return options_.uv && face.uvs && !face.cell; }

    template <class T>
    void write(std::uint32_t address, const T& record) {
        std::memcpy(&made_.vectors[address], &record, sizeof(record));
    }

    /// The items, the uses, the corners with the ends of curves after them, and the nets. The
    /// stand-ins get room to follow.
    void layOut(std::span<const StandIn> standIns) {
        firstUse_ = made_.items * vectorsIn<gpu::Item>;
        firstCorner_ = firstUse_ + countOf(parts_) * vectorsIn<gpu::SeamUse>;
        std::uint64_t end = firstCorner_ + complex_.corners.size() + 2 * complex_.curves.size();
        for (std::uint32_t k = 0; k < made_.items; ++k) {
            if (k >= complex_.faces.size()) {
                const Polygon& points = complex_.curves[k - complex_.faces.size()].points;
                degrees_[k] = {std::max(countOf(points) - 1, leastDegree), leastDegree};
            } else if (const ComplexFace& face = complex_.faces[k]; face.net) {
                degrees_[k] = degreesOnDevice(complex_, face);
                end += face.cell ? 1 : hasUvs(face) ? 2 : 0;
            }
            nets_[k] = static_cast<std::uint32_t>(end);
            end += gpu::netHeader + (degrees_[k][0] + 1) * (degrees_[k][1] + 1);
            made_.hasGeneral = made_.hasGeneral || isGeneral(k);
        }
        std::uint64_t room = end + vectorsIn<gpu::StandInHeader>;
        for (const StandIn& mesh : standIns)
            room += vectorsIn<gpu::StandInHeader> + 2 * mesh.points.size() + mesh.triangles.size() +
                    mesh.lines.size();
        made_.vectors.reserve(room);
        made_.vectors.resize(end);
    }

    std::uint32_t nameOf(std::uint32_t side, bool against, bool general) const {
        return 4 * side + (against ? gpu::sideIsAgainst : 0) + (general ? gpu::sideIsGeneral : 0);
    }

    /// The first part of each seam is its owner.
    void addUses() {
        std::vector<std::pair<std::uint32_t, std::uint32_t>> bySeam;
        bySeam.reserve(parts_.size());
        for (const SidePart& part : parts_)
            bySeam.emplace_back(part.seam, countOf(bySeam));
        std::ranges::sort(bySeam);
        const auto addressOf = [&](const auto& entry) {
            return firstUse_ + entry.second * vectorsIn<gpu::SeamUse>;
        };
        for (auto first = bySeam.begin(), end = first; first != bySeam.end(); first = end) {
            end = std::find_if(first, bySeam.end(),
                               [&](const auto& entry) { return entry.first != first->first; });
            const bool general = std::any_of(first, end, [&](const auto& entry) {
                return isGeneral(parts_[entry.second].side / 4);
            });
            const SidePart& owner = parts_[first->second];
            const auto cornerAt = [&](bool last) {
                const std::uint32_t corner = owner.corners[last != owner.isAgainstEdge ? 1 : 0];
                return corner == gpu::none ? corner : firstCorner_ + corner;
            };
            for (auto entry = first; entry != end; ++entry) {
                const SidePart& part = parts_[entry->second];
                write(addressOf(*entry),
                      gpu::SeamUse{
                          nameOf(part.side, part.isAgainstEdge != owner.isAgainstEdge, general),
                          part.from | part.to << 16,
                          addressOf(entry + 1 == end ? *first : entry[1]),
                          0,
                          nameOf(owner.side, false, false),
                          owner.from | owner.to << 16,
                          {cornerAt(false), cornerAt(true)}});
            }
        }
    }

    /// The net is classical, around `middle`.
    void addNet(std::uint32_t item, Net net, const Vec3& middle) {
        for (const Direction along : {Direction::U, Direction::V})
            if (const std::uint32_t degree = degrees_[item][along == Direction::U ? 0 : 1];
                net.degree(along) < degree)
                net = elevated(net, along, degree);
        const Vec3f origin = middle - made_.centre;
        const TangentScale scale = tangentScale(net);
        Words* vector = &made_.vectors[nets_[item]];
        *vector++ = wordsOf({origin, 32 * net.m + net.n});
        *vector++ = wordsOf({scale.u, scale.v, 0, 0});
        for (const Vec4& point : net.points)
            *vector++ = wordsOf(relativeTo(point, Vec3(origin) - (middle - made_.centre)));
    }

    /// Links the sides, and returns the segments that they have in all at no detail.
    std::uint32_t addSides(std::uint32_t index, gpu::Item& item) const {
        const ComplexFace& face = complex_.faces[index];
        const auto fewestOf = [&](const Use& use) {
            return complex_.faces[use.face].net->fewestSegments[use.side / 2];
        };
        std::uint32_t around = 0;
        std::array<std::uint32_t, 4> fewest{};
        for (const Use& use : face.loops.empty() ? std::span<const Use>() : face.loops[0]) {
            const Edge& edge = complex_.edges[use.edge];
            fewest[use.side] =
                std::max(fewest[use.side], fewestOf(std::ranges::max(edge.uses, {}, fewestOf)));
            const Use& first = edge.uses[0];
            const Use& other =
                first.face == index && first.side == use.side ? edge.uses.back() : first;
            item.sides[use.side] =
                nameOf(4 * other.face + other.side, other.isAgainstSide() != use.isAgainstSide(),
                       isGeneral(index) || isGeneral(other.face));
            // A patch has no edge but its seams. Of a model's edge, the first of its faces draws
            // all.
            const auto pieceAt = [&](const Use& at) {
                return pieceOf(complex_.faces[at.face].source, model_);
            };
            const auto [least, most] = std::ranges::minmax(edge.uses, {}, pieceAt);
            if (options_.edges && pieceAt(most) >= model_.patches.size() &&
                pieceAt(least) == pieceAt(use) &&
                (edge.uses.size() == 1 || pieceAt(least) != pieceAt(most)))
                item.flags |= gpu::itemDrawsSide << use.side;
        }
        for (std::uint32_t side = 0; side < 4; ++side) {
            const auto own =
                std::ranges::equal_range(parts_, 4 * index + side, {}, &SidePart::side);
            if (!own.empty())
                item.sides[side] = gpu::sideIsInParts + firstUse_ +
                                   static_cast<std::uint32_t>(own.begin() - parts_.begin()) *
                                       vectorsIn<gpu::SeamUse>;
            item.flags |= face.net->sides[side].pole ? gpu::itemHasPole << side : 0;
            around += std::max(countOf(own), 1U) *
                      std::max(fewest[side], face.net->fewestSegments[side / 2]);
        }
        return around;
    }

    /// Returns at least what layout.comp finds for it at no detail.
    std::uint32_t addFace(std::uint32_t index, gpu::Item& item) {
        const ComplexFace& face = complex_.faces[index];
        const SurfacePatch& patch = *face.net;
        const auto [u, v] = patch.fewestSegments;
        item.source = sourceOf(pieceOf(face.source, model_));
        item.fewest = u | v << 16;
        item.flags |= isClear(made_.pieces[item.source]) ? gpu::itemIsClear : 0;
        for (size_t k = 0; k < 4; ++k)
            item.corners[k] = firstCorner_ + patch.corners[k];
        if (face.cell) {
            item.flags |= gpu::itemIsCell | (face.cell->isFlat ? gpu::itemIsFlat : 0);
            item.fewest |= std::uint32_t{face.cell->safeSegments[0]} << 8 |
                           std::uint32_t{face.cell->safeSegments[1]} << 24;
            made_.vectors[item.net - 1] =
                wordsOf({face.cell->normal == Vec3f(0) ? Vec3f(0, 0, 1) : face.cell->normal, 0});
        } else if (hasUvs(face)) {
            item.flags |= gpu::itemHasUvs;
            made_.vectors[item.net - 2] = wordsOf({(*face.uvs)[0], (*face.uvs)[1]});
            made_.vectors[item.net - 1] = wordsOf({(*face.uvs)[2], (*face.uvs)[3]});
        }
        addNet(index, classicalNet(patch, middleOf(patch.net)), middleOf(patch.net));
        const std::uint32_t around = addSides(index, item);
        return around + (around > 4 || (item.flags & 14 * gpu::itemHasPole) != 0
                             ? (std::max(u, 2U) - 1) * (std::max(v, 2U) - 1)
                             : 0);
    }

    void addCurve(std::uint32_t index, gpu::Item& item) {
        const size_t number = index - complex_.faces.size();
        const SurfaceCurve& curve = complex_.curves[number];
        item.flags |= gpu::itemIsCurve | gpu::itemDrawsSide;
        item.corners[0] =
            firstCorner_ + static_cast<std::uint32_t>(complex_.corners.size() + 2 * number);
        item.corners[1] = item.corners[0] + 1;
        made_.vectors[item.corners[0]] = pointAt(curve.start);
        made_.vectors[item.corners[1]] = pointAt(curve.end);
        addNet(index, classicalNet(curve), curve.start);
    }

    std::uint32_t addItem(std::uint32_t index) {
        gpu::Item item{
            isGeneral(index) ? gpu::itemIsGeneral : 0, nets_[index], 0, 1 | 1 << 16, {}, {}, {}};
        for (std::uint32_t side = 0; side < 4; ++side)
            item.sides[side] = nameOf(4 * index + side, false, isGeneral(index));
        std::uint32_t least = gpu::verticesOfRoot;
        if (index >= complex_.faces.size())
            addCurve(index, item);
        else if (complex_.faces[index].net)
            least = addFace(index, item);
        else
            item.flags = gpu::itemIsAbsent;
        write(index * vectorsIn<gpu::Item>, item);
        return least;
    }

    /// Those that are cheaper than the items.
    void addStandIns(std::span<const StandIn> meshes) {
        std::vector<Words>& vectors = made_.vectors;
        std::vector<gpu::StandInHeader> headers;
        for (const StandIn& mesh : meshes) {
            if (mesh.claimed() > made_.leastVertices)
                continue;
            std::vector<Triangle> triangles = mesh.triangles;
            const auto clear =
                std::ranges::stable_partition(triangles, [&](const Triangle& triangle) {
                    return !isClear(mesh.points[triangle[0]].piece);
                });
            headers.push_back({static_cast<float>(mesh.error), 0, mesh.claimed(),
                               countOf(mesh.points), countOf(triangles),
                               countOf(triangles) - countOf(clear), countOf(mesh.lines),
                               countOf(vectors)});
            for (const auto& [position, normal, piece] : mesh.points) {
                vectors.push_back(pointAt(position));
                vectors.back()[3] = sourceOf(piece);
                vectors.push_back(wordsOf({normal, 0}));
            }
            for (const auto& [a, b, c] : triangles)
                vectors.push_back({a, b, c, 0});
            for (const auto& [a, b] : mesh.lines)
                vectors.push_back({a, b, 0, 0});
        }
        if (headers.empty())
            return;
        headers.back().isLast = 1;
        made_.standIns = appendTable(vectors, headers) * vectorsIn<gpu::StandInHeader>;
    }

    const Complex& complex_;
    const Model& model_;
    const RealtimeOptions& options_;
    std::vector<SidePart> parts_;
    std::vector<Degrees> degrees_;
    std::vector<std::uint32_t> nets_;
    std::uint32_t firstUse_ = 0, firstCorner_ = 0;
    Prototype made_;
};

} // namespace

Degrees degreesOnDevice(const Complex& complex, const ComplexFace& face) {
    Degrees degrees{std::max(static_cast<std::uint32_t>(face.net->net.m), leastDegree),
                    std::max(static_cast<std::uint32_t>(face.net->net.n), leastDegree)};
    for (size_t side = 0; side < 4; ++side)
        if (const std::uint32_t seam = face.net->sides[side].seam; seam != gpu::none)
            degrees[side / 2] =
                std::max(degrees[side / 2], countOf(complex.edges[seam].path.spans[0]) - 1);
    return degrees;
}

Prototype prototypeOf(const Complex& complex, std::span<const StandIn> standIns, const Model& model,
                      const std::optional<Vec3>& centre, const RealtimeOptions& options) {
    return PrototypeBuilder(complex, model, options).build(standIns, centre);
}

} // namespace pqtess
