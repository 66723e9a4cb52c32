// Binary glTF 2.0. Each primitive has vertices of its own, or a loader would copy all that its
// accessor spans. So in a welded mesh, a part starts with copies of those that it borrows.
#include "io/write/glb_document.hpp"
#include "io/write/mesh_formats.hpp"
#include "io/write/part_walk.hpp"
#include "io/write/records.hpp"
#include "support/fail.hpp"

#include <glm/gtc/color_space.hpp>

#include <map>

namespace pqtess {
namespace {

constexpr std::uint64_t headerBytes = 28; // The file's, and those of its two chunks.

void checkGlbSize(std::uint64_t bytes) {
    if (bytes > UINT32_MAX)
        fail(ErrorKind::Limit,
             "the mesh would take {:.2f} GiB, past glb's limit of 4 GiB; write ply, which has none",
             static_cast<double>(bytes) / (1 << 30));
}

class GlbWriter {
public:
    GlbWriter(MeshSource& mesh, OutputFile& file)
        : mesh_(mesh), file_(file), info_(mesh.info()), borrowed_(info_.parts.size()) {
        for (const MeshPart& part : info_.parts)
            firsts_.push_back(firsts_.back() + part.vertices);
        if (info_.welded && info_.parts.size() > 1)
            findBorrowed();
    }

    void write() {
        const GlbDocument document = glbDocumentOf(info_, boxes());
        const std::uint64_t bytes = headerBytes + document.text.size() + document.bufferBytes;
        checkGlbSize(bytes);
        const auto writeWord = [&](std::uint64_t word) {
            writeBinary(file_, 1,
                        [&](size_t) { return std::tuple(static_cast<std::uint32_t>(word)); });
        };
        file_.write("glTF");
        writeWord(2);
        writeWord(bytes);
        writeWord(document.text.size());
        file_.write("JSON" + document.text);
        writeWord(document.bufferBytes);
        file_.write({"BIN\0", 4});

        readByPart(&MeshChunk::vertices, {.vertices = true}, 0.45,
                   [&](size_t, std::span<const Vertex> vertices) { file_.writeArray(vertices); });
        if (info_.hasUv) {
            // glTF's v runs down the picture.
            readByPart(
                &MeshChunk::uvs, {.attributes = true}, 0, [&](size_t, std::span<const Vec2f> uvs) {
                    writeBinary(file_, uvs.size(),
                                [=](size_t k) { return std::tuple(uvs[k].x, 1 - uvs[k].y); });
                });
        }
        if (info_.hasColours) {
            readByPart(&MeshChunk::colours, {.attributes = true}, 0,
                       [&](size_t, std::span<const Colour> colours) {
                           writeBinary(file_, colours.size(), [=](size_t k) {
                               return std::tuple(glm::convertSRGBToLinear(colours[k]));
                           });
                       });
        }
        readElements(0.45, [&](size_t part, auto elements) { writeIndices(part, elements); });
        for (const Texture* picture : document.pictures) {
            file_.write(picture->bytes);
            file_.write(std::string((4 - picture->bytes.size() % 4) % 4, '\0'));
        }
    }

private:
    template <class Visit>
    void readElements(double share, const Visit& visit) {
        PartWalk triangles(info_, &MeshPart::triangles), lines(info_, &MeshPart::lines);
        mesh_.read({.triangles = true, .lines = true}, share, [&](const MeshChunk& chunk, auto) {
            triangles.advance(chunk.triangles, visit);
            lines.advance(chunk.lines, visit);
        });
    }

    void findBorrowed() {
        readElements(0, [&](size_t part, auto elements) {
            for (const auto& element : elements)
                std::ranges::copy_if(element, std::back_inserter(borrowed_[part]),
                                     [&](std::uint32_t index) { return index < firsts_[part]; });
        });
        for (size_t part = 0; part < borrowed_.size(); ++part) {
            std::vector<std::uint32_t>& list = borrowed_[part];
            std::ranges::sort(list);
            list.erase(std::unique(list.begin(), list.end()), list.end());
            info_.parts[part].vertices += list.size();
            info_.vertices += list.size();
        }
    }

    /// Calls visit(part, stretch) through an array of the vertices, with the borrowed ones put in.
    template <class T, class Visit>
    void readByPart(std::span<const T> MeshChunk::*array, Wanted wanted, double share,
                    const Visit& visit) {
        std::map<std::uint32_t, T> lent;
        for (const std::vector<std::uint32_t>& list : borrowed_)
            for (const std::uint32_t vertex : list)
                lent[vertex] = {};
        auto next = lent.begin();
        size_t started = 0;
        const auto startParts = [&](size_t end) {
            for (; started < end; ++started)
                for (const std::uint32_t vertex : borrowed_[started])
                    visit(started, std::span<const T>(&lent[vertex], 1));
        };
        PartWalk walk(mesh_.info(), &MeshPart::vertices);
        mesh_.read(wanted, share, [&](const MeshChunk& chunk, auto) {
            for (; next != lent.end() && next->first < chunk.firstVertex + (chunk.*array).size();
                 ++next)
                next->second = (chunk.*array)[next->first - chunk.firstVertex];
            walk.advance(chunk.*array, [&](size_t part, std::span<const T> stretch) {
                startParts(part + 1);
                visit(part, stretch);
            });
        });
        startParts(borrowed_.size());
    }

    /// The document comes first in the file and must have exact bounds, so they cost a pass.
    std::vector<PartBox> boxes() {
        std::vector<PartBox> all(info_.parts.size());
        readByPart(
            &MeshChunk::vertices, {.vertices = true}, 0.1,
            [&](size_t part, std::span<const Vertex> vertices) {
                PartBox box = all[part];
                for (const Vertex& vertex : vertices)
                    box = {glm::min(box.min, vertex.position), glm::max(box.max, vertex.position)};
                all[part] = box;
            });
        return all;
    }

    template <class Element>
    void writeIndices(size_t part, std::span<const Element> elements) {
        const std::span<const std::uint32_t> borrowed = borrowed_[part];
        const auto first = static_cast<std::uint32_t>(firsts_[part]);
        writeBinary(file_, elements.size(), [=](size_t k) {
            Element element = elements[k];
            for (std::uint32_t& index : element)
                index = static_cast<std::uint32_t>(
                    index >= first ? index - first + std::ssize(borrowed)
                                   : std::ranges::lower_bound(borrowed, index) - borrowed.begin());
            return std::tuple<Element>(element);
        });
    }

    MeshSource& mesh_;
    OutputFile& file_;
    MeshInfo info_;                        ///< With the borrowed vertices counted.
    std::vector<std::uint64_t> firsts_{0}; ///< Each part's first vertex in the source.
    std::vector<std::vector<std::uint32_t>> borrowed_;
};

} // namespace

void checkGlbHolds(const MeshInfo& info) {
    checkGlbSize(info.vertices * (sizeof(Vertex) + (info.hasUv ? sizeof(Vec2f) : 0) +
                                  (info.hasColours ? sizeof(Colour) : 0)) +
                 info.triangles * sizeof(Triangle) + info.lines * sizeof(Line));
}

void writeGlb(MeshSource& mesh, OutputFile& file) {
    GlbWriter(mesh, file).write();
}

} // namespace pqtess
