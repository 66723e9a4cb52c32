#pragma once

#include "viewer.hpp"

#include <glm/mat4x4.hpp>

namespace pqtess::viewer {

/// Looks at a target from a distance. Pixels count from the top left of the picture.
class Camera {
public:
    Orbit orbit;
    glm::dvec2 size{1, 1};
    double inset = 0;                          ///< The width that a panel covers on the left,
    double partsInset = 0;                     ///< and on the right, beside a model with faces.
    static constexpr double focalLength = 1.7; ///< In heights of the picture.

    /// Shows the whole model, and if asked its control points, from the present direction.
    void fit(const Model& model, bool withNet = false);
    /// The same from this direction; if that is the default, a model in the xy plane is faced.
    void aim(const Model& model, const Orbit& from, bool withNet);
    void turn(glm::dvec2 pixels);
    void pan(glm::dvec2 pixels);
    void zoom(double factor);
    /// The same towards what is at this pixel and depth, which stays at its pixel.
    void zoomAt(double factor, glm::dvec2 pixel, double depth);

    Vec3 eye() const { return target_ + distance_ * backward(); }
    /// Lights and sections go by this. Without perspective it is so far that its rays are as good
    /// as parallel.
    Vec3 lightingEye() const {
        return target_ + (orbit.orthographic ? 30 : 1) * distance_ * backward();
    }
    Vec3 up() const;
    /// From model coordinates to clip space, with depth reversed, and in perspective no far plane.
    glm::dmat4 viewProjection() const;
    /// How far an orthographic view sees, before and behind the target.
    double depthRange() const { return distance_ + 4 * diagonal_; }
    double distance() const { return distance_; }
    /// The length that one pixel covers at the target.
    double pixelSize() const { return distance_ / focalPixels(); }
    /// The pixel of a point, and its distance in front of the eye.
    Vec3 project(const Vec3& point) const;
    Vec3 pointAt(glm::dvec2 pixel, double depth) const;
    /// The move in space that shifts a point at this depth by these pixels.
    Vec3 moveFor(glm::dvec2 pixels, double depth) const;

private:
    Vec3 backward() const;
    Vec3 right() const;
    double focalPixels() const;
    /// The depth whose scale things at this one have.
    double scaleAt(double depth) const { return orbit.orthographic ? distance_ : depth; }
    double rightInset() const { return hasParts_ ? partsInset : 0; }

    Vec3 target_{0};
    double distance_ = 1;
    double diagonal_ = 1;
    bool hasParts_ = false;
};

/// Checks the options, and gives their camera before it is fitted.
Camera cameraFor(const Options& options);

} // namespace pqtess::viewer
