import pathlib
import subprocess

import pytest

ROOT = pathlib.Path(__file__).parents[2]


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def program(tmp_path):
    """Runs the pqtess program in the test's folder."""

    def run(*arguments):
        subprocess.run(["pqtess", *map(str, arguments)], cwd=tmp_path, check=True)

    return run


@pytest.fixture
def builtin(program, tmp_path):
    import pqtess

    def make(name):
        program("convert", name, "-o", "builtin.json")
        return pqtess.load(tmp_path / "builtin.json")

    return make
