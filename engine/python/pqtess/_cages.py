"""Polygon models as Catmull-Clark subdivision surfaces."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._errors import InputError

_UV_LINEARITIES = ("none", "cornersOnly", "cornersPlus1", "cornersPlus2", "boundaries", "all")


def subdivide(
    vertices: ArrayLike,
    faces: Iterable[Iterable[int]],
    *,
    uvs: ArrayLike | None = None,
    creases: Iterable[Sequence[float]] = (),
    sharp_corners: bool = True,
    tolerance: float | None = None,
    colours: ArrayLike | None = None,
    holes: Iterable[int] = (),
    uv_linearity: str = "cornersPlus1",
) -> _core.Model:
    """The limit surface of a cage, as patches that are within a fifth of the tolerance.

    vertices: of shape (n, 3).
    faces: for each, the indices of its vertices, counter-clockwise from outside.
    uvs: a pair for each corner of each face, in one list.
    creases: (a, b, sharpness) for an edge, or (a, a, sharpness) for a corner. 10 is infinite.
    sharp_corners: whether a boundary vertex with only one face stays where it is.
    colours: of shape (n, 3), in sRGB from 0 to 1.
    holes: the faces that shape their neighbours and are not meshed.
    uv_linearity: where uvs are not smooth, as USD's faceVaryingLinearInterpolation names it.
    """
    points = np.asarray(vertices, dtype=float)
    if points.ndim != 2 or points.shape[1] != 3:
        raise InputError(f"vertices must have the shape (n, 3), not {points.shape}")
    loops = [[int(index) for index in face] for face in faces]
    sharp = [(int(a), int(b), float(sharpness)) for a, b, sharpness in creases]
    for indices in [*loops, *(crease[:2] for crease in sharp)]:
        if not all(0 <= index < len(points) for index in indices):
            raise InputError(f"{list(indices)} has an index outside the {len(points)} vertices")
    corners = []
    if uvs is not None:
        pairs = np.asarray(uvs, dtype=float)
        ends = np.cumsum([0, *map(len, loops)])
        if pairs.shape != (ends[-1], 2):
            raise InputError(f"uvs must have the shape ({ends[-1]}, 2), not {pairs.shape}")
        corners = [part.tolist() for part in np.split(pairs, ends[1:-1])]
    paint = np.empty((0, 3)) if colours is None else np.asarray(colours, dtype=float)
    if colours is not None and paint.shape != points.shape:
        raise InputError(f"colours must have the shape {points.shape}, not {paint.shape}")
    gaps = [int(face) for face in holes]
    if not all(0 <= face < len(loops) for face in gaps):
        raise InputError(f"the holes {gaps} have an index outside the {len(loops)} faces")
    if uv_linearity not in _UV_LINEARITIES:
        raise InputError(f"uv_linearity must be one of {_UV_LINEARITIES}, not {uv_linearity!r}")
    rule = _UV_LINEARITIES.index(uv_linearity)
    rgb = [(float(r), float(g), float(b)) for r, g, b in paint]
    return _core.subdivide(
        points.tolist(), loops, corners, sharp, sharp_corners, tolerance, rgb, gaps, rule
    )
