#include "io/read/step/step_items.hpp"

#include "io/read/step/step_geometry.hpp"
#include "support/text.hpp"

namespace pqtess::step {

bool isFace(const Entity& item) {
    return isOneOf(item, {"ADVANCED_FACE", "FACE_SURFACE", "ORIENTED_FACE", "FACE"});
}

ItemKind kindOf(const Entity& item) {
    const std::string_view type = item.type;
    if (isOneOf(item, {"AXIS2_PLACEMENT_3D", "CARTESIAN_POINT", "AXIS2_PLACEMENT_2D",
                       "AXIS1_PLACEMENT", "DIRECTION", "VECTOR", "VERTEX_POINT", "POINT_ON_CURVE",
                       "POINT_ON_SURFACE", "PLANE", "CYLINDRICAL_SURFACE", "CONICAL_SURFACE",
                       "PLANAR_BOX", "CARTESIAN_TRANSFORMATION_OPERATOR_3D",
                       "DESCRIPTIVE_REPRESENTATION_ITEM", "MEASURE_REPRESENTATION_ITEM",
                       "VALUE_REPRESENTATION_ITEM", "STYLED_ITEM", "TESSELLATED_POINT_SET"}) ||
        type.ends_with("_OCCURRENCE") || type.starts_with("ANNOTATION_") ||
        type.ends_with("_CALLOUT") || type.find("TEXT") != std::string_view::npos ||
        type.starts_with("DRAUGHTING_") || type.starts_with("CAMERA_"))
        return ItemKind::NotShape;
    if (isOneOf(item, {"MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP", "BLOCK",
                       "RIGHT_ANGULAR_WEDGE", "RIGHT_CIRCULAR_CYLINDER", "RIGHT_CIRCULAR_CONE",
                       "SPHERE", "TORUS"}))
        return ItemKind::Solid;
    if (type == "CSG_SOLID")
        return item.arguments(2)[1].isReference() && item.arguments(2)[1].entity().type != type &&
                       kindOf(item.arguments(2)[1].entity()) == ItemKind::Solid
                   ? ItemKind::Solid
                   : ItemKind::Unknown;
    if (type == "SOLID_REPLICA")
        return ItemKind::Replica;
    if (type == "MAPPED_ITEM")
        return ItemKind::Mapped;
    if (isFace(item) || isOneOf(item, {"SHELL_BASED_SURFACE_MODEL", "FACE_BASED_SURFACE_MODEL",
                                       "OPEN_SHELL", "CLOSED_SHELL", "CONNECTED_FACE_SET"}))
        return ItemKind::Sheet;
    if (isOneOf(item, {"TESSELLATED_SOLID", "TESSELLATED_SHELL", "TRIANGULATED_FACE",
                       "COMPLEX_TRIANGULATED_FACE", "TRIANGULATED_SURFACE_SET",
                       "COMPLEX_TRIANGULATED_SURFACE_SET"}))
        return ItemKind::Tessellated;
    if (isSplineSurface(item) ||
        isOneOf(item, {"CURVE_BOUNDED_SURFACE", "RECTANGULAR_TRIMMED_SURFACE", "SPHERICAL_SURFACE",
                       "TOROIDAL_SURFACE", "DEGENERATE_TOROIDAL_SURFACE", "SURFACE_OF_REVOLUTION",
                       "OFFSET_SURFACE", "SURFACE_REPLICA"}))
        return ItemKind::Surface;
    if (isOneOf(item, {"GEOMETRIC_SET", "GEOMETRIC_CURVE_SET"}))
        return ItemKind::Set;
    if (isOneOf(item,
                {"CURVE", "LINE", "CIRCLE", "ELLIPSE", "HYPERBOLA", "PARABOLA", "POLYLINE",
                 "B_SPLINE_CURVE_WITH_KNOTS", "OFFSET_CURVE_3D", "CURVE_REPLICA", "ORIENTED_EDGE",
                 "EDGE_LOOP", "PATH", "TESSELLATED_WIRE", "TESSELLATED_CURVE_SET"}) ||
        type.ends_with("CURVE") || type.ends_with("WIREFRAME_MODEL"))
        return ItemKind::Curve;
    return ItemKind::Unknown;
}

std::string nameOf(const Value& name) {
    const std::string text = name.text(), lower = lowerCase(text);
    const bool isNone = lower.find_first_not_of(" 0123456789#") == std::string::npos ||
                        lower == "none" || lower == "unknown" || lower == "unnamed" ||
                        lower == "noname";
    return isNone ? "" : text;
}

std::string instanceNameOf(const Value& name) {
    constexpr std::array labels{"",
                                "nauo",
                                "nextassemblyrelationship",
                                "nextassemblyusageoccurrence",
                                "nextassemblyusage",
                                "assemblyrelationship",
                                "occurrence",
                                "instance",
                                "mappeditem"};
    const std::string text = nameOf(name);
    std::string letters = lowerCase(text);
    std::erase_if(letters, [](char c) {
        return static_cast<unsigned char>(c) < 0x80 && (c < 'a' || c > 'z');
    });
    return std::ranges::count(labels, letters) > 0 ? "" : text;
}

} // namespace pqtess::step
