"""Figures as SVG."""

import pathlib
from collections.abc import Iterable
from dataclasses import dataclass, field

from . import _core
from ._meshing import Path, model_of


@dataclass(frozen=True)
class Figure:
    """An SVG document, which a notebook shows as a picture."""

    svg: str = field(repr=False)

    def save(self, path: Path) -> None:
        """Writes it to a file."""
        pathlib.Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


def plot_basis(degree: int, *, p: float = 1, q: float = 1, title: str = "") -> Figure:
    """The basis functions of one degree."""
    return Figure(_core.basis_svg(degree, p, q, title))


def plot_curves(
    curves: _core.Model | _core.Curve,
    *,
    family: Iterable[float] = (),
    at: float | None = None,
    title: str = "",
) -> Figure:
    """Curves with their control polygons.

    `family` draws each once for each of these q, and `at` shows de Casteljau's construction there.
    """
    return Figure(_core.curves_svg(model_of(curves), list(family), at, title))
