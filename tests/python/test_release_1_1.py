"""A script written against release 1.1. It may never be edited to make a later release pass."""

import warnings
from pathlib import Path

import numpy as np
import pytest

import pqtess


def test_a_script_written_against_release_1_1_still_works(tmp_path):
    flange = pqtess.load(Path(__file__).parents[1] / "promises/flange_version2.json")
    assert flange.face_count == 15
    mesh = pqtess.tessellate(flange, tolerance=0.05, weld=True, crease=180, backend="cpu")
    assert (mesh.tolerance, mesh.open_edges, mesh.failed_faces) == (0.05, 0, [])
    assert mesh.face_of(0) == ("face", 0)
    edges = np.sort(mesh.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    assert set(np.unique(edges, axis=0, return_counts=True)[1]) == {2}

    chunks = []
    pqtess.stream(flange, chunks.append, tolerance=0.05, backend="cpu")
    assert sum(len(chunk.triangles) for chunk in chunks) == len(mesh.triangles)
    pqtess.write(flange, tmp_path / "flange.stl", ascii=True, tolerance=0.05, backend="cpu")
    assert (tmp_path / "flange.stl").read_text().count("endfacet") == len(mesh.triangles)

    points = [[[x, y, 3 * (x == y == 1)] for y in range(3)] for x in range(3)]
    dome = pqtess.Model(patches=[pqtess.Patch(points)]).with_shape(0.8, 0.5)
    with pytest.warns(pqtess.Note, match="4 open edges"):
        assert pqtess.tessellate(dome, segments=(2, 4), uv=True).uvs.shape == (15, 2)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert pqtess.validate(dome, tolerance=1e-2, backend="cpu")
    with pytest.raises(pqtess.InputError):
        pqtess.tessellate(dome, tolerance=-1)
