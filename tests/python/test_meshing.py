"""Meshes, as trimesh and Manifold see them."""

import gc
import math
import signal
import threading
import time

import manifold3d
import numpy as np
import pytest
import trimesh

import pqtess

TORUS_VOLUME = 2 * math.pi**2 * 0.4**2


def solid_of(positions, triangles):
    solid = manifold3d.Manifold(
        manifold3d.Mesh(np.array(positions, np.float32), np.array(triangles, np.uint32))
    )
    assert solid.status() == manifold3d.Error.NoError
    return solid


@pytest.mark.parametrize("backend", ["cpu", "gpu"])
def test_welded_meshes_are_solids(builtin, backend):
    mesh = pqtess.tessellate(builtin("torus"), tolerance=1e-4, weld=True, backend=backend)
    peer = trimesh.Trimesh(mesh.positions, mesh.triangles, process=False)
    assert peer.is_volume and math.isclose(peer.volume, TORUS_VOLUME, rel_tol=1e-3)
    assert np.allclose(mesh.normals[mesh.triangles[:, 0]], peer.face_normals, atol=0.05)
    flange = pqtess.tessellate(builtin("flange"), weld=True, crease=180, backend=backend)
    assert solid_of(flange.positions, flange.triangles).genus() == 5
    assert pqtess.validate(builtin("flange"), backend=backend).passed


def test_arrays_are_views_that_outlive_the_mesh(builtin):
    model = builtin("ball")
    mesh = pqtess.tessellate(model, segments=200)
    assert np.shares_memory(mesh.positions, mesh.positions) and mesh.lines.shape == (0, 2)
    positions = mesh.positions
    del mesh
    gc.collect()
    pqtess.tessellate(builtin("torus"), segments=140)
    assert np.allclose(np.linalg.norm(positions, axis=1), 1, atol=1e-6)


def test_chunks_make_the_mesh_and_may_be_kept(builtin):
    model, chunks = builtin("torus"), []
    pqtess.stream(model, chunks.append, segments=(300, 200))
    mesh = pqtess.tessellate(model, segments=(300, 200))
    assert len(chunks) > 1 and chunks[1].first_vertex == len(chunks[0].positions)
    assert np.array_equal(np.vstack([chunk.positions for chunk in chunks]), mesh.positions)
    assert np.array_equal(np.vstack([chunk.triangles for chunk in chunks]), mesh.triangles)
    with pytest.raises(ZeroDivisionError):
        pqtess.stream(model, lambda chunk: 1 / 0)


def test_notes_are_warnings_about_the_callers_line(builtin):
    with pytest.warns(pqtess.Note, match="smooth") as caught:
        pqtess.tessellate(builtin("ball").with_shape(0.8, 0.5), seams="smooth")
    assert caught[0].filename == __file__


def test_other_threads_run_and_ctrl_c_stops_it(builtin, tmp_path):
    model = builtin("torus")
    # The timer's thread needs the GIL to send the signal, and the job would take a minute.
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        pqtess.write(model, tmp_path / "a.ply", segments=4000, backend="reference", ascii=True)
    assert time.monotonic() - start < 20 and not (tmp_path / "a.ply").exists()


@pytest.mark.parametrize("extension", ["3mf", "stl", "obj"])
def test_exports_load_as_solids(builtin, tmp_path, extension):
    model, path = builtin("flange"), tmp_path / f"é.{extension}"
    mesh = pqtess.tessellate(model, weld=True, crease=180)
    pqtess.write(model, path, weld=True)
    if extension == "obj":  # trimesh would split the vertices again by their normals.
        rows = [line.split() for line in path.read_text().splitlines()]
        peer = trimesh.Trimesh(
            [row[1:] for row in rows if row[:1] == ["v"]],
            [[int(c.split("/")[0]) - 1 for c in row[1:]] for row in rows if row[:1] == ["f"]],
            process=False,
        )
    else:
        peer = trimesh.load(path, force="mesh", process=extension == "stl")
    assert peer.is_volume
    assert math.isclose(
        peer.volume, solid_of(mesh.positions, mesh.triangles).volume(), rel_tol=1e-5
    )


def test_glb_stands_upright_in_metres_with_its_colours(program, tmp_path):
    program("tessellate", "flange", "-o", "a.glb")
    scene = trimesh.load(tmp_path / "a.glb")
    assert np.allclose(scene.bounds, [[-0.04, 0, -0.04], [0.04, 0.051, 0.04]], atol=1e-4)
    materials = [part.visual.material for part in scene.geometry.values()]
    assert len({tuple(material.baseColorFactor) for material in materials}) == 2
    assert not any(material.doubleSided or material.metallicFactor for material in materials)
    program("tessellate", "sail", "-o", "b.glb")
    assert all(
        part.visual.material.doubleSided
        for part in trimesh.load(tmp_path / "b.glb").geometry.values()
    )


def test_each_welded_part_of_a_glb_has_only_its_own_vertices(builtin, tmp_path):
    model = pqtess.Model(
        [
            pqtess.Patch(p.points, p.weights, name=str(k))
            for k, p in enumerate(builtin("torus").patches)
        ]
    )
    pqtess.write(model, tmp_path / "a.glb", segments=4, weld=True)
    parts = trimesh.load(tmp_path / "a.glb", process=False).geometry.values()
    assert [len(part.vertices) for part in parts] == [25] * 16
    assert math.isclose(trimesh.util.concatenate(list(parts)).volume, TORUS_VOLUME, rel_tol=0.06)


@pytest.mark.parametrize("name", ["a.json", "a.obj"])
def test_a_saved_model_is_the_same_solid(builtin, tmp_path, name):
    model = builtin("flange")
    pqtess.save(model, tmp_path / name)
    meshes = [
        pqtess.tessellate(each, weld=True, crease=180, orient=True)
        for each in (model, pqtess.load(tmp_path / name))
    ]
    assert math.isclose(
        *(solid_of(mesh.positions, mesh.triangles).volume() for mesh in meshes), rel_tol=1e-3
    )
