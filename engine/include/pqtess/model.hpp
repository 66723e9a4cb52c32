#pragma once

#include <pqtess/diagnostic.hpp>
#include <pqtess/faces.hpp>

#include <memory>
#include <span>
#include <string>
#include <vector>

namespace pqtess {

inline constexpr int maxDegree = 31;

/// The parameters of the basis in one direction, with 0 < q <= p. Only q/p affects the shape,
/// and p = q is the classical Bezier basis.
struct Shape {
    double p = 1;
    double q = 1;

    double ratio() const { return q / p; }
    bool operator==(const Shape&) const = default;
};

/// A (p,q)-Bezier curve on [0,1]. Always valid: the constructor and setShape throw unless the
/// degree is 1 to 31, all numbers are finite and the weights keep the denominator away from zero.
class Curve {
public:
    explicit Curve(std::vector<Vec4> points, Shape shape = {}, std::string name = {});

    int degree() const { return static_cast<int>(points_.size()) - 1; }
    std::span<const Vec4> points() const { return points_; }
    Shape shape() const { return shape_; }
    const std::string& name() const { return name_; }
    /// Whether any weight differs from 1.
    bool rational() const;

    void setShape(Shape shape);
    bool operator==(const Curve&) const = default;

private:
    std::vector<Vec4> points_;
    Shape shape_;
    std::string name_;
};

/// How a patch is painted. Functions that make new patches from old ones, such as split(), drop it.
struct PatchLook {
    std::optional<Colour> colour{};
    /// The texture coordinates at (u,v) = (0,0), (1,0), (0,1) and (1,1). They are bilinear between,
    /// and replace (u,v) in a mesh.
    std::optional<std::array<glm::dvec2, 4>> uvs{};
    float alpha = 1; ///< 1 is opaque.

    bool operator==(const PatchLook&) const = default;
};

/// A picture that is multiplied with a colour, as the bytes of its PNG or JPEG file.
struct Texture {
    std::string bytes;
    std::string
        file{}; ///< Where it was read from, relative to the model. A saved cage refers to that.

    bool isPng() const { return bytes.starts_with("\x89PNG"); }
    bool isJpeg() const { return bytes.starts_with("\xFF\xD8\xFF"); }
};

/// A tensor-product (p,q)-Bezier patch on [0,1]^2, always valid in the same way as a Curve.
class Patch {
public:
    /// P(i,j), with i along u, is points[i * (degreeV + 1) + j].
    Patch(int degreeU, int degreeV, std::vector<Vec4> points, Shape u = {}, Shape v = {},
          std::string name = {});

    int degreeU() const { return degreeU_; }
    int degreeV() const { return degreeV_; }
    std::span<const Vec4> points() const { return points_; }
    /// Requires 0 <= i <= degreeU() and 0 <= j <= degreeV().
    const Vec4& point(int i, int j) const {
        const int index = i * (degreeV_ + 1) + j;
        return points_[static_cast<std::size_t>(index)];
    }
    Shape shapeU() const { return u_; }
    Shape shapeV() const { return v_; }
    const std::string& name() const { return name_; }
    /// Whether any weight differs from 1.
    bool rational() const;

    const PatchLook& look() const { return look_; }

    void setShape(Shape u, Shape v);
    void setLook(const PatchLook& look);
    bool operator==(const Patch&) const = default;

private:
    int degreeU_;
    int degreeV_;
    std::vector<Vec4> points_;
    Shape u_;
    Shape v_;
    std::string name_;
    PatchLook look_;
};

struct Bounds {
    Vec3 min{0};
    Vec3 max{0};

    Vec3 centre() const { return (min + max) * 0.5; }
    double diagonal() const;
};

enum class UpAxis { Y, Z };

struct Subdivision; ///< In cage.hpp.

struct Model {
    std::vector<Patch> patches;
    std::vector<Curve> curves;
    std::vector<Face> faces{};
    std::vector<SplineCurve> edges{}; ///< Curves in space that faces share.
    std::vector<Body> bodies{};
    /// Where the bodies are placed. With no nodes, everything stands once, where it is.
    std::vector<Node> nodes{};
    double metresPerUnit = 0; ///< 0 if it is not known.
    std::optional<UpAxis> up{};
    /// What reading it has assumed or lost. Its meshes repeat them, and the model file keeps the
    /// flaws.
    std::vector<Diagnostic> diagnostics{};
    /// How far the patches are from the surface that they stand for, such as the limit of a cage. A
    /// mesh takes it out of its tolerance.
    double gap = 0;
    /// Lowers SeamOptions::tolerance, for patches that are known to meet so closely.
    std::optional<double> seamTolerance{};

    /// What subdivide() has made the patches from. It is not compared, and not kept in a model
    /// file.
    std::shared_ptr<const Subdivision> subdivision{};

    /// Gives every patch and curve this shape. Curves take u. Faces have no (p,q), and stay.
    void setShape(Shape u, Shape v);
    void setShape(Shape both) { setShape(both, both); }
    /// The box around the control points, those of weight 0 aside, and around the edges of faces,
    /// as placed. Its diagonal is the unit of every relative tolerance.
    Bounds bounds() const;
    bool empty() const { return patches.empty() && curves.empty() && faces.empty(); }
    /// Of the diagnostics only the flaws count, since notes are about a file and not the model.
    bool operator==(const Model& other) const;
};

} // namespace pqtess
