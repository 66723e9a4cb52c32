"""The Python package beside the C++ program, geomdl and cascadio. Each output is checked."""

import json
import math
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable

import cascadio
import numpy as np
from geomdl import BSpline

import pqtess


def seconds(work: Callable[[], object], runs: int = 5) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def beside_the_program(folder: pathlib.Path) -> None:
    """Both plan the torus and stream it to a file. Turns alternate, so that noise hits both."""
    source, theirs, ours = folder / "torus.json", folder / "cpp.ply", folder / "python.ply"
    subprocess.run(["pqtess", "convert", "torus", "-o", source], check=True, capture_output=True)
    model, ratios = pqtess.load(source), []
    command = ["pqtess", "tessellate", str(source), "-o", str(theirs)]
    for _ in range(9):
        report = subprocess.check_output([*command, "--tolerance", "1e-5", "--json"])
        times = json.loads(report)["seconds"]
        ratios.append(
            seconds(lambda: pqtess.write(model, ours, tolerance=1e-5), 1)
            / (times["total"] - times["read"])
        )
    assert ours.read_bytes() == theirs.read_bytes()
    print(f"  Python's time / the program's own: {statistics.median(ratios):.2f}, for at most 1.05")


def beside_geomdl() -> None:
    points, side = np.random.default_rng(1).random((4, 4, 3)), 200
    surface = BSpline.Surface()
    surface.degree_u = surface.degree_v = 3
    surface.ctrlpts2d = points.tolist()
    surface.knotvector_u = surface.knotvector_v = [0] * 4 + [1] * 4
    surface.sample_size = side
    patch, t = pqtess.Patch(points), np.linspace(0, 1, side)
    theirs = seconds(surface.evaluate, 3)
    assert np.allclose(patch.evaluate(t[:, None], t).reshape(-1, 3), surface.evalpts)
    ours = seconds(lambda: patch.evaluate(t[:, None], t))
    print(f"  {side} x {side} points of a bicubic: geomdl / evaluate {theirs / ours:.0f}x")


def beside_cascadio(files: list[pathlib.Path], folder: pathlib.Path) -> None:
    theirs = ours = 0.0
    for file in files:
        tolerance = math.dist(*pqtess.load(file).bounds) / 5000
        start = time.perf_counter()
        cascadio.step_to_glb(str(file), str(folder / "theirs.glb"), tolerance, 1.5)
        middle = time.perf_counter()
        pqtess.write(pqtess.load(file), folder / "ours.glb", tolerance=tolerance)
        theirs, ours = theirs + middle - start, ours + time.perf_counter() - middle
        assert all(
            (folder / name).read_bytes().startswith(b"glTF") for name in ("theirs.glb", "ours.glb")
        )
    if files:
        print(
            f"  {len(files)} STEP files to glb: "
            f"cascadio's {theirs:.1f} s / our {ours:.1f} s = {theirs / ours:.1f}x"
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", pqtess.Note)
    print("\nPython")
    with tempfile.TemporaryDirectory() as scratch:
        beside_the_program(pathlib.Path(scratch))
        beside_geomdl()
        beside_cascadio(sorted(pathlib.Path(sys.argv[1]).glob("*.stp")), pathlib.Path(scratch))
