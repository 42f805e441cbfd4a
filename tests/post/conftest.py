import shutil
import subprocess
from types import SimpleNamespace

import pytest

from wythe.cli import main
from wythe.studies import run_study

TITLE = r"""<script>alert(1)</script> <b>"A" & 'B'</b> $\frac{$ {{ 7 * 7 }} Müller"""
STUDY = f"""
title = '''{TITLE}'''
[wall]
courses = 4
units_per_course = 3
elements_per_unit = [4, 2, 2]
[masonry]
strength = {{ mean = 9.1, cov = 0.3 }}
modulus = {{ mean = 5005.0, cov = 0.39 }}
[load]
eccentricity_top = 0.2
[sampling]
samples = 8
[run]
keep_fields = true
"""


@pytest.fixture(scope="session")
def solved_walls(tmp_path_factory):
    """A real run of small walls that kept its fields. Tests change only copies of it."""
    folder = tmp_path_factory.mktemp("walls")
    (folder / "walls.toml").write_text(STUDY, encoding="utf-8")
    run = run_study(folder / "walls.toml", folder / "run", workers=1)
    assert run.complete and not run.failed
    return run


@pytest.fixture
def kept(solved_walls, tmp_path):
    return shutil.copytree(solved_walls.folder, tmp_path / "kept")


@pytest.fixture
def bare(solved_walls, tmp_path):
    """The run without fields."""
    return shutil.copytree(solved_walls.folder, tmp_path / "bare", ignore=shutil.ignore_patterns("fields"))


@pytest.fixture
def display(monkeypatch):
    """An X server of the test's own. ParaView connects several times, and fails if it resets in between."""
    assert shutil.which("Xvfb") and shutil.which("pvpython"), "install paraview, python3-paraview and xvfb"
    options = "-displayfd 1 -noreset -nolisten tcp -screen 0 1400x1050x24"
    with subprocess.Popen(["Xvfb", *options.split()], stdout=subprocess.PIPE, text=True) as server:
        try:
            monkeypatch.setenv("DISPLAY", f":{int(server.stdout.readline())}")
            yield
        finally:
            server.terminate()


@pytest.fixture
def wythe(capsys):
    def call(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return call
