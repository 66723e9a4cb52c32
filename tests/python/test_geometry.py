"""Curves, patches and faces, against the definition and against geomdl."""

import math
import re
import xml.etree.ElementTree as xml

import numpy as np
import pytest
from geomdl import NURBS, BSpline, exchange, freeform

import pqtess

ARCH = [[0, 0], [1, 2], [3, 2], [4, 0]]
T = np.linspace(0, 1, 11)


def test_the_readme_and_the_guide_run(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for page in ("README.md", "docs/python.md"):
        blocks = re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.S)
        assert blocks
        exec("\n".join(blocks), {})


def test_the_basis_is_the_papers():
    r = 0.5 / 0.8
    defined = np.stack([(1 - T) * (1 - r * T), (1 + r) * T * (1 - T), T * T], axis=-1)
    assert np.allclose(pqtess.basis(2, T, p=0.8, q=0.5), defined)
    assert np.allclose(pqtess.basis(2, T, p=0.8, q=0.5, derivative=True)[:, 2], 2 * T)


def test_operations_keep_a_curve_in_place():
    curve = pqtess.Curve(ARCH, [1, 2, 0.5, 1], p=0.8, q=0.5)
    points = curve.evaluate(T)
    assert np.allclose(curve.points[:, :2], ARCH)
    assert np.allclose(curve.elevate(2).reduce(2)[0].evaluate(T), points)
    assert np.allclose(curve.to_classical().evaluate(T), points)
    assert np.allclose(curve.split(0.5)[0].evaluate(2 * T[:6]), points[:6])
    assert np.allclose(curve.levels(0.3)[-1][0], points[3])
    assert np.allclose(
        curve.derivative(0.3), (curve.evaluate(0.3 + 1e-6) - points[3]) / 1e-6, atol=1e-4
    )


def surface_of(points, weights):
    surface = NURBS.Surface()
    surface.degree_u, surface.degree_v = points.shape[0] - 1, points.shape[1] - 1
    homogeneous = np.dstack([points * weights[..., None], weights])
    surface.set_ctrlpts(homogeneous.reshape(-1, 4).tolist(), *weights.shape)
    surface.knotvector_u, surface.knotvector_v = ([0] * n + [1] * n for n in weights.shape)
    return surface


def test_a_patch_is_geomdls_and_broadcasts():
    random = np.random.default_rng(1)
    points, weights = random.random((4, 3, 3)), 0.5 + random.random((4, 3))
    ours = pqtess.Patch(np.asfortranarray(points), weights).evaluate(T[:, None], T[:5])
    theirs = surface_of(points, weights).evaluate_list([(u, v) for u in T for v in T[:5]])
    assert ours.shape == (11, 5, 3)
    assert np.allclose(ours.reshape(-1, 3), theirs)


def area_of(item):
    with pytest.warns(pqtess.Note, match="open edge"):
        mesh = pqtess.tessellate(item, tolerance=1e-4)
    a, b, c = mesh.positions[mesh.triangles].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


SQUARE = np.array([[[0, 0, 0], [0, 2, 0]], [[2, 0, 0], [2, 2, 0]]], dtype=float)
TRIANGLE = [[0.2, 0.2], [0.8, 0.2], [0.2, 0.8], [0.2, 0.2]]


def test_a_face_from_arrays_is_trimmed():
    trim = pqtess.Trim(TRIANGLE, [0, 0, 1, 2, 3, 3])
    assert math.isclose(
        area_of(pqtess.Face(SQUARE, [0, 0, 1, 1], [0, 0, 1, 1], loops=[[trim]])), 0.72, rel_tol=1e-5
    )


@pytest.mark.parametrize("spline", [True, False])
@pytest.mark.parametrize("keep_inside, area", [(0, 3.28), (1, 0.72)])
def test_geomdls_own_trims_are_read(tmp_path, spline, keep_inside, area):
    if spline:
        trim = BSpline.Curve()
        trim.degree, trim.ctrlpts, trim.knotvector = 1, TRIANGLE, [0, 0, 1, 2, 3, 3]
    else:
        trim = freeform.Freeform()
        trim.evaluate(points=TRIANGLE)
    trim.opt = ["reversed", keep_inside]
    surface = surface_of(SQUARE, np.ones((2, 2)))
    surface.trims = [trim]
    exchange.export_json(surface, str(tmp_path / "a.json"))
    assert math.isclose(area_of(pqtess.load(tmp_path / "a.json")), area, rel_tol=1e-5)


@pytest.mark.parametrize(
    "make, error, message",
    [
        (lambda: pqtess.Patch(np.zeros((16, 3))), ValueError, r"\(m, n, 3\).*not \(16, 3\)"),
        (lambda: pqtess.Curve(ARCH, [1, 2]), ValueError, r"weights.*\(4,\), not \(2,\)"),
        (lambda: pqtess.Curve([[0, 0], [1]]), ValueError, "rows of one length"),
        (
            lambda: pqtess.Curve(np.zeros((3, 3), complex)),
            TypeError,
            "real numbers, not complex128",
        ),
        (lambda: pqtess.Curve(ARCH, p=0.5), pqtess.InputError, "above p"),
        (lambda: pqtess.Curve(ARCH).evaluate([0, 2]), pqtess.InputError, "2"),
        (lambda: pqtess.Trim(ARCH, [0, 1]), ValueError, "knots"),
        (lambda: pqtess.tessellate("a.stp"), TypeError, "load"),
        (lambda: pqtess.tessellate(pqtess.Curve(ARCH), tol=1), TypeError, "tolerance"),
        (lambda: pqtess.tessellate(pqtess.Curve(ARCH), seams="weld"), ValueError, "smooth"),
        (
            lambda: pqtess.tessellate(pqtess.Curve(ARCH), tolerance=1e-12),
            pqtess.LimitError,
            "would work",
        ),
        (lambda: pqtess.load("missing.stp"), pqtess.InputError, "missing.stp"),
    ],
)
def test_a_mistake_is_named(make, error, message):
    with pytest.raises(error, match=message):
        make()


def test_plots_show_in_a_notebook_and_titles_stay_text():
    title = "<b> & é"
    for figure in (
        pqtess.plot_basis(3, q=0.5, title=title),
        pqtess.plot_curves(pqtess.Curve(ARCH), family=[0.5, 1], at=0.4, title=title),
    ):
        assert title in "".join(xml.fromstring(figure._repr_svg_()).itertext())


def test_everything_public_has_a_docstring():
    for name in pqtess.__all__:
        item = getattr(pqtess, name)
        members = (
            [value for key, value in vars(item).items() if key[0] != "_"]
            if isinstance(item, type)
            else []
        )
        for each in (item, *members):
            text = (each.__doc__ or "").strip()
            assert text.endswith("."), (name, each)
