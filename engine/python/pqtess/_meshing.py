"""Turning models into meshes."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal, TypedDict, Unpack

from . import _core
from ._core import Chunk, Curve, Face, Mesh, Model, Patch, Validation

Meshable = Model | Patch | Curve | Face
Path = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keywords of tessellate(), stream(), write() and validate().

    tolerance: the proven distance from the model; by default 1/5000 of its diagonal.
    angle: also limits the turn of the normal along an edge, in degrees.
    segments: an even grid instead, as n or (along u, along v).
    seams: what to do where q < p parts two patches. The default is "seal".
    seam_tolerance: edges this close form a seam; 1e-5 of the diagonal by default.
    weld: share vertices along seams, unless normals differ by more than `crease` degrees (30).
    uv: also give each vertex's parameters.
    orient: wind each shell consistently, and turn closed ones outward.
    flip: reverse windings and normals.
    keep_going: leave out a face that cannot be meshed, with a warning.
    max_edge: no edge of the mesh is longer.
    max_triangles: take about the finest tolerance that fits.
    sew_tolerance: the widest gap across which loose faces are sewn; 0 for none.
    strict: raise CheckError if the mesh would have any flaw.
    face_ids: have glb, PLY and OBJ files tell each triangle's face.
    edges: add the borders of the faces as lines.
    backend, device, threads: where it runs. `device` is an index or a part of a name.
    """

    tolerance: float | None
    angle: float | None
    segments: int | tuple[int, int] | None
    seams: Literal["seal", "smooth", "exact"]
    seam_tolerance: float
    weld: bool
    crease: float
    uv: bool
    orient: bool
    flip: bool
    keep_going: bool
    max_edge: float | None
    max_triangles: int | None
    sew_tolerance: float | None
    strict: bool
    face_ids: bool
    edges: bool
    backend: Literal["auto", "gpu", "cpu", "reference"]
    device: str | int
    threads: int


# Opening a device takes longer than most jobs, so tessellators are kept. One in use is not here.
_idle: dict[tuple[str, str, int], _core.Tessellator] = {}


def model_of(item: Meshable) -> Model:
    """A lone patch, curve or face as a model."""
    match item:
        case Model():
            return item
        case Patch():
            return Model(patches=[item])
        case Curve():
            return Model(curves=[item])
        case Face():
            return Model(faces=[item])
    raise TypeError(
        f"expected a Model, Patch, Curve or Face, not {type(item).__name__}; "
        "pqtess.load() reads a file"
    )


@contextmanager
def _job(options: Options) -> Iterator[tuple[_core.Tessellator, _core.MeshOptions]]:
    given: dict[str, Any] = dict(options)
    if unknown := given.keys() - Options.__annotations__.keys():
        raise TypeError(
            f"there is no option {min(unknown)!r}; they are {', '.join(Options.__annotations__)}"
        )
    key = (given.pop("backend", "auto"), str(given.pop("device", "")), given.pop("threads", 0))
    if hasattr(given.get("segments"), "__int__"):
        given["segments"] = (given["segments"],) * 2
    settings = _core.options(**given)
    tessellator = _idle.pop(key, None) or _core.Tessellator(*key)
    yield tessellator, settings
    _idle[key] = tessellator


def tessellate(model: Meshable, **options: Unpack[Options]) -> Mesh:
    """Makes the whole mesh in memory. See Options."""
    with _job(options) as (tessellator, settings):
        return tessellator.tessellate(model_of(model), settings)


def stream(
    model: Meshable, on_chunk: Callable[[Chunk], object], **options: Unpack[Options]
) -> None:
    """Hands the mesh to on_chunk piece by piece, in memory that does not grow with its density."""

    def take(chunk: Chunk) -> None:
        on_chunk(chunk)

    with _job(options) as (tessellator, settings):
        tessellator.stream(model_of(model), settings, take)


def write(model: Meshable, path: Path, *, ascii: bool = False, **options: Unpack[Options]) -> None:
    """Streams the mesh to a .glb, .ply, .obj, .stl or .3mf file. A glb keeps an assembly's tree."""
    with _job(options) as (tessellator, settings):
        tessellator.write(model_of(model), settings, path, ascii)


def validate(model: Meshable, **options: Unpack[Options]) -> Validation:
    """Compares a back end with the reference: by default a Vulkan device, if there is one."""
    if "backend" not in options and _core.devices():
        options["backend"] = "gpu"
    with _job(options) as (tessellator, settings):
        return tessellator.validate(model_of(model), settings)


def save(item: Mesh | Meshable, path: Path) -> None:
    """Writes a mesh, or the control nets of a model, in the format of the path's extension."""
    (item if isinstance(item, Mesh) else model_of(item)).save(path)
