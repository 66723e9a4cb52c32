"""Assemblies, diagnostics, cages, and the C interface through ctypes."""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from pxr import Usd, UsdGeom

import pqtess

ROOT = Path(__file__).parents[2]
CASES = ROOT / "tests/io/cad/cases"
CUBE = [(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)]
SIDES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def volume(mesh):
    return np.linalg.det(mesh.positions[mesh.triangles].astype(float)).sum() / 6


def test_names_colours_and_diagnostics_arrive():
    assert {"left_leg", "right_leg"} <= {
        node.name for node in pqtess.load(CASES / "instance-names.stp").nodes
    }
    alphas = {round(face.alpha, 3) for face in pqtess.load(CASES / "transparent-solid.stp").faces}
    assert alphas == {0.4, 1}
    with pytest.warns(pqtess.Note):
        model = pqtess.load(CASES / "invisible-solid.stp")
    assert [body.hidden for body in model.bodies].count(True) == 1
    found = pqtess.tessellate(model, strict=True).diagnostics
    assert [(d.code, d.severity) for d in found] == [("hidden", "note")]


def test_a_cage_with_every_edge_sharp_is_the_cube():
    creases = [(side[k - 1], side[k], 10) for side in SIDES for k in range(4)]
    mesh = pqtess.tessellate(pqtess.subdivide(CUBE, SIDES, creases=creases))
    assert volume(mesh) == pytest.approx(1)
    with pytest.raises(pqtess.InputError, match="outside"):
        pqtess.subdivide(CUBE, [(0, 1, -1)])


def test_a_cage_takes_colours_holes_and_a_rule_for_its_texture():
    mesh = pqtess.tessellate(pqtess.subdivide(CUBE, SIDES, colours=CUBE, holes=[0]))
    assert mesh.colours == pytest.approx(mesh.positions, abs=1e-5)
    assert "open-surface" in [found.code for found in mesh.diagnostics]
    for wrong in ({"colours": CUBE[1:]}, {"holes": [6]}, {"uv_linearity": "some"}):
        with pytest.raises(pqtess.InputError):
            pqtess.subdivide(CUBE, SIDES, **wrong)


BEFORE_THE_GUIDE = """
import bpy
for edge in bpy.context.object.data.edges[:5]:
    edge.crease = 0.4
"""
AFTER_THE_GUIDE = """
import mathutils.bvhtree
mesh = pqtess.tessellate(model, tolerance=1e-3, uv=True)
modifier = bpy.context.object.modifiers.new("limit", "SUBSURF")
modifier.levels = modifier.quality = 6
modifier.uv_smooth = "PRESERVE_CORNERS_AND_JUNCTIONS"
theirs = bpy.context.object.evaluated_get(bpy.context.evaluated_depsgraph_get()).data
tree = mathutils.bvhtree.BVHTree.FromPolygons(mesh.positions.tolist(), mesh.triangles.tolist())
distance = slip = 0
for face in list(theirs.polygons)[::37]:
    point, _, triangle, off = tree.find_nearest(face.center)
    corners = mesh.triangles[triangle]
    uv = mathutils.geometry.barycentric_transform(
        point, *mesh.positions[corners], *[(*uv, 0) for uv in mesh.uvs[corners]]
    )
    uvs = [theirs.uv_layers.active.data[k].uv for k in face.loop_indices]
    distance, slip = max(distance, off), max(slip, (uv.xy - sum(uvs[1:], uvs[0]) / 4).length)
assert distance < 2e-3 and slip < 1e-3, (distance, slip)
"""


@pytest.mark.skipif(not shutil.which("blender"), reason="Blender is not installed")
def test_the_guide_takes_from_blender_the_surface_and_texture_that_blender_makes(tmp_path):
    blocks = (ROOT / "docs/cages.md").read_text().split("```python")[1:]
    lines = next(block for block in blocks if "bpy" in block).split("```")[0]
    paths = f"import sys\nsys.path += {sys.path!r}\n"
    script = tmp_path / "guide.py"
    script.write_text(paths + BEFORE_THE_GUIDE + lines + AFTER_THE_GUIDE)
    command = ["blender", "-b", "--factory-startup", "--python-exit-code", "1", "-P", script]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_guide_takes_a_cage_from_usd(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stage = Usd.Stage.CreateNew("cage.usda")
    cage = UsdGeom.Mesh.Define(stage, "/Cage")
    cage.CreatePointsAttr(CUBE)
    cage.CreateFaceVertexCountsAttr([4] * 6)
    cage.CreateFaceVertexIndicesAttr([index for side in SIDES for index in side])
    stage.Save()
    blocks = (ROOT / "docs/cages.md").read_text().split("```python")[1:]
    scope = {}
    exec(next(block for block in blocks if "pxr" in block).split("```")[0], scope)
    assert volume(scope["mesh"]) == volume(pqtess.tessellate(pqtess.subdivide(CUBE, SIDES)))
    assert 0.3 < volume(scope["mesh"]) < 0.35


def test_the_c_interface_works_through_ctypes(tmp_path):
    c = ctypes.CDLL(os.environ["PQTESS_C_LIBRARY"])
    c.pqtess_last_error.restype = ctypes.c_char_p
    model, mesh = ctypes.c_void_p(), ctypes.c_void_p()
    assert c.pqtess_model_load(None, None, ctypes.byref(model)) == 1
    assert b"path" in c.pqtess_last_error()
    assert c.pqtess_model_load(bytes(CASES / "face-names.stp"), None, ctypes.byref(model)) == 0
    assert c.pqtess_tessellate(model, None, None) == 1
    assert c.pqtess_tessellate(model, None, ctypes.byref(mesh)) == 0
    path = tmp_path / "boîte à outils.stl"
    assert c.pqtess_mesh_save(mesh, bytes(path)) == 0
    assert path.stat().st_size == 84 + 12 * 50
    c.pqtess_mesh_destroy(mesh)
    c.pqtess_model_destroy(model)
