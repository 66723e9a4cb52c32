#include "realtime/placement.hpp"

#include "geometry/assembly.hpp"
#include "support/fail.hpp"
#include "support/parallel.hpp"

#include <glm/ext/matrix_transform.hpp>
#include <glm/gtc/type_ptr.hpp>

namespace pqtess {
namespace {

using Rows = glm::mat3x4;

/// Of the matrix as it acts on points that are relative to `from`, and gives them relative to `to`.
/// That is done here in double precision, so a model may be far from either.
Rows rowsOf(const Mat4& m, const Vec3& from, const Vec3& to) {
    const Vec3 shift = Vec3(m * Vec4(from, 1)) - to;
    return {Vec4(m[0].x, m[1].x, m[2].x, shift.x), Vec4(m[0].y, m[1].y, m[2].y, shift.y),
            Vec4(m[0].z, m[1].z, m[2].z, shift.z)};
}

void stageRows(Uploads& uploads, const SharedBuffer& to, std::uint64_t offset,
               std::span<const Mat4> matrices, const Vec3& from, const Vec3& origin) {
    uploads.add(to, offset, matrices.size() * sizeof(Rows), [=](std::span<std::byte> into) {
        parallelInBlocks(matrices.size(), [=](size_t k) {
            const Rows rows = rowsOf(matrices[k], from, origin);
            std::memcpy(&into[k * sizeof(rows)], &rows, sizeof(rows));
        });
    });
}

void setBox(gpu::Copy& copy, const std::optional<Bounds>& box) {
    const Vec3f centre = box ? box->centre() : Vec3(0),
                reach = box ? (box->max - box->min) / 2.0 : Vec3(-1);
    std::copy_n(glm::value_ptr(centre), 3, copy.centre);
    std::copy_n(glm::value_ptr(reach), 3, copy.reach);
}

} // namespace

void checkMatrices(std::span<const Mat4> matrices, const char* name, bool mayHide) {
    // The device squares lengths, and takes a determinant of the matrix over its size.
    constexpr double range = 1e17, flattest = 1e-30;
    parallelInBlocks(matrices.size(), [=](size_t k) {
        const Mat4& m = matrices[k];
        const Vec4 sums = glm::abs(m[0]) + glm::abs(m[1]) + glm::abs(m[2]), shift = glm::abs(m[3]);
        const double size = sums.x + sums.y + sums.z;
        const bool isSound =
            sums.w == 0 && m[3].w == 1 && size < range && size > 1 / range &&
            shift.x + shift.y + shift.z < std::numeric_limits<float>::max() &&
            std::abs(glm::determinant(glm::dmat3(m))) > flattest * size * size * size;
        if (!isSound && !(mayHide && m == Mat4(0)))
            fail(ErrorKind::Input,
                 "{} {}: its transform must be affine, invertible and finite in float32", name, k);
    });
}

void Load::add(const Load& other, std::uint64_t times) {
    clusters += times * other.clusters;
    copies += times * other.copies;
    items += times * other.items;
    leastVertices += times * other.leastVertices;
    sources += times * other.sources;
}

void Extremes::include(const Extremes& other) {
    *this = {std::min(fewestItems, other.fewestItems),
             std::max(mostItems, other.mostItems),
             std::max(leastVertices, other.leastVertices),
             std::max(sides, other.sides),
             hasGeneral || other.hasGeneral,
             hasStandIns || other.hasStandIns};
}

Placement::Placement(SceneMemory& memory, Residents residents, const Model& model,
                     const Vec3& pivot)
    : memory_(&memory), residents_(std::move(residents)), pivot_(pivot),
      patches_(model.patches.size()), nodes_(model.nodes.size()) {
    std::vector<const Resident*> ofBody(model.bodies.size());
    for (const std::shared_ptr<Resident>& resident : residents_) {
        if (resident->body && !model.nodes.empty())
            ofBody[*resident->body] = resident.get();
        else
            addPlacing(*resident, Mat4(1), std::nullopt, 0);
    }
    const std::vector<Node> nodes = shownNodes(model);
    const std::vector<Mat4> worlds = worldTransforms(nodes);
    for (size_t k = 0; k < nodes.size(); ++k) {
        parents_.push_back(static_cast<std::uint32_t>(nodes[k].parent.value_or(gpu::none)));
        const std::uint32_t flags = !nodes[k].colour     ? 0
                                    : nodes[k].alpha < 1 ? gpu::copyIsClear
                                                         : gpu::copyIsOpaque;
        for (const size_t body : nodes[k].bodies)
            if (ofBody[body])
                addPlacing(*ofBody[body], worlds[k], k, flags);
    }
    newPlacings_ = placings_.size();
    tables_ = memory.allocate(placings_.size() * vectorsIn<gpu::Placing> + (nodes_ + 3) / 4);
}

void Placement::addPlacing(const Resident& resident, const Mat4& world, std::optional<size_t> node,
                           std::uint32_t flags) {
    const Prototype& own = resident.prototype;
    gpu::Copy copy{{},
                   resident.block.address(),
                   {},
                   static_cast<std::uint32_t>(ofOne_.sources),
                   own.items,
                   own.leastVertices,
                   own.standIns,
                   flags,
                   {}};
    setBox(copy, own.box);
    const Rows rows = rowsOf(world, own.centre - resident.shift, pivot_);
    std::memcpy(copy.rows, &rows, sizeof(rows));
    placings_.push_back({copy, static_cast<std::uint32_t>(node.value_or(gpu::none)), {}});
    placed_.push_back(&resident);
    ofOne_.add({0, 1, own.items, own.leastVertices, own.pieces.size()});
    extremes_.include({own.items, own.items, own.leastVertices, own.mostSides, own.hasGeneral,
                       own.standIns != gpu::none});
}

Load Placement::loadOf(std::uint32_t instances) const {
    Load load;
    load.add(ofOne_, instances);
    load.clusters = (load.copies + gpu::groupSize - 1) / gpu::groupSize;
    return load;
}

/// The block has the copies, the boxes of their clusters, and the rows of the instances.
void Placement::setInstances(std::span<const Mat4> own,
                             const std::optional<ForeignVectors>& foreign) {
    const std::uint32_t count = foreign ? foreign->count / 4 : countOf(own);
    const Load load = loadOf(count);
    if (count != instances_.count())
        copies_ = memory_->allocate(load.copies * vectorsIn<gpu::Copy> + 2 * load.clusters +
                                    std::uint64_t{count} * vectorsIn<Rows>);
    instances_.own.assign(own.begin(), own.end());
    instances_.foreign = foreign;
    hasNewInstances_ = true;
}

void Placement::setMoves(std::span<const Mat4> own, const std::optional<ForeignVectors>& foreign) {
    if (own.size() != moves_.own.size())
        moveRows_ = memory_->allocate(own.size() * vectorsIn<Rows>);
    moves_.own.assign(own.begin(), own.end());
    moves_.foreign = foreign;
    hasNewMoves_ = true;
}

void Placement::deformFirst(const std::optional<Bounds>& box) {
    gpu::Copy copy = placings_[0].atRest;
    // Any cells beside the patches stay where they were.
    std::optional<Bounds> whole = box;
    if (const Prototype& own = residents_[0]->prototype; whole && own.pieces.size() > patches_)
        include(*whole, own.box.value_or(*whole));
    setBox(copy, whole);
    copy.standIns = gpu::none;
    placings_[0].atRest = copy;
    newPlacings_ = std::max<size_t>(newPlacings_, 1);
}

bool Placement::stage(Uploads& uploads, const Vec3& origin,
                      std::vector<const Resident*>& unsurveyed) {
    const SharedBuffer& scene = memory_->buffer();
    const bool hasChanged = newPlacings_ > 0 || hasNewInstances_ || hasNewMoves_;
    for (const std::shared_ptr<Resident>& resident :
         std::exchange(isNew_, false) ? std::span(residents_) : std::span(residents_).first(0)) {
        if (!resident->prototype.vectors.empty())
            unsurveyed.push_back(resident.get());
        uploads.add(scene, resident->block.offset(),
                    std::exchange(resident->prototype.vectors, {}));
    }
    const gpu::ModelEntry at = entry(origin);
    uploads.add(scene, tables_.offset(), std::exchange(newPlacings_, 0) * sizeof(gpu::Placing),
                [this](std::span<std::byte> into) {
                    std::memcpy(into.data(), placings_.data(), into.size());
                });
    uploads.add(scene, at.parents * sizeof(Words), std::exchange(parents_, {}));
    if (std::exchange(hasNewInstances_, false))
        stageRows(uploads, scene, at.instances * sizeof(Words), instances_.own, pivot_, origin);
    if (std::exchange(hasNewMoves_, false))
        stageRows(uploads, scene, moveRows_.offset(), moves_.own, pivot_, pivot_);
    return at.copies > 0 && (hasChanged || instances_.foreign || moves_.foreign);
}

gpu::ModelEntry Placement::entry(const Vec3& origin) const {
    const Load load = loadOf(instances_.count());
    const auto copies = static_cast<std::uint32_t>(load.copies);
    const std::uint32_t firstBox = copies_.address() + copies * vectorsIn<gpu::Copy>;
    const Vec3f pivot = pivot_ - origin;
    return {0,
            copies,
            copies_.address(),
            firstBox,
            0,
            static_cast<std::uint32_t>(ofOne_.sources),
            tables_.address(),
            countOf(placings_),
            instances_.foreign ? instances_.foreign->first
                               : firstBox + 2 * static_cast<std::uint32_t>(load.clusters),
            moves_.foreign       ? moves_.foreign->first
            : moves_.own.empty() ? gpu::none
                                 : moveRows_.address(),
            tables_.address() + countOf(placings_) * vectorsIn<gpu::Placing>,
            (instances_.foreign ? gpu::instancesAreForeign : 0) |
                (moves_.foreign ? gpu::movesAreForeign : 0),
            {pivot.x, pivot.y, pivot.z, 0}};
}

VertexSource Placement::sourceOf(std::uint32_t source) const {
    const auto own = static_cast<std::uint32_t>(source % ofOne_.sources);
    const auto placing = std::prev(std::ranges::upper_bound(
        placings_, own, {}, [](const gpu::Placing& at) { return at.atRest.firstSource; }));
    const size_t piece = placed_[static_cast<size_t>(placing - placings_.begin())]
                             ->prototype.pieces[own - placing->atRest.firstSource];
    return {0, static_cast<std::uint32_t>(source / ofOne_.sources),
            placing->node == gpu::none ? std::nullopt : std::optional<size_t>(placing->node),
            piece < patches_ ? piece : piece - patches_, piece < patches_};
}

} // namespace pqtess
