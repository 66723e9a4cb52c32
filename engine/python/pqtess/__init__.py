"""Watertight meshes of CAD models, NURBS and (p,q)-Bezier surfaces, within a proven tolerance.

mesh = pqtess.tessellate(pqtess.load("part.step"), tolerance=0.01)
mesh.positions, mesh.normals, mesh.triangles
"""

from ._cages import subdivide
from ._core import (
    Body,
    Chunk,
    Curve,
    Diagnostic,
    Face,
    Mesh,
    Model,
    Node,
    Patch,
    Trim,
    Validation,
    basis,
    devices,
    load,
    version,
)
from ._errors import CheckError, DeviceError, Error, FileError, InputError, LimitError, Note
from ._meshing import Options, save, stream, tessellate, validate, write
from ._plots import Figure, plot_basis, plot_curves

__version__ = version

__all__ = [
    "Body",
    "CheckError",
    "Chunk",
    "Curve",
    "DeviceError",
    "Diagnostic",
    "Error",
    "Face",
    "Figure",
    "FileError",
    "InputError",
    "LimitError",
    "Mesh",
    "Model",
    "Node",
    "Note",
    "Options",
    "Patch",
    "Trim",
    "Validation",
    "basis",
    "devices",
    "load",
    "plot_basis",
    "plot_curves",
    "save",
    "stream",
    "subdivide",
    "tessellate",
    "validate",
    "write",
]
