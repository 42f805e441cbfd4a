import contextlib
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import h5py
import pytest

from wythe.cli import main
from wythe.studies.running import solving

DOUBLES = Path(__file__).parents[2] / "doubles"
STUDY = """
title = "Toy"
[wall]
courses = 6
[masonry]
strength = { mean = 9.1, cov = 0.3 }
modulus = 5005.0
[sampling]
method = "mc"
samples = 12
"""


class Toy:
    """`wythe` with the toy simulation, in a scratch folder that holds `toy.toml`."""

    program = (sys.executable, str(DOUBLES / "toy_wythe.py"))

    def __init__(self, folder, capsys):
        self.folder, self._capsys, self.started = folder, capsys, []

    def __call__(self, *arguments):
        self._capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        out, err = self._capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    def run(self, *arguments, out="run", workers=1):
        return self("run", "toy.toml", "--out", out, "--workers", workers, *arguments)

    def start(self, *arguments, ranks=0, **options):
        """The command as a process of its own, under `mpiexec` if `ranks` is given."""
        words = [*self.launcher(ranks), *self.program, *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
        self.started.append(subprocess.Popen(words, text=True, start_new_session=True, **pipes | options))
        return self.started[-1]

    @staticmethod
    def launcher(ranks):
        if not ranks:
            return []
        mpiexec = shutil.which("mpiexec", path=Path(sys.executable).parent)
        return [
            mpiexec or pytest.skip("no mpiexec beside this Python; install the extra [mpi]"),
            "-n",
            str(ranks),
        ]

    def log(self, kind):
        """What the workers did since the last call: "solve", "build" or "compile"."""
        path = self.folder / "toy.log"
        lines = path.read_text().splitlines() if path.exists() else []
        path.write_text("".join(f"{line}\n" for line in lines if not line.startswith(kind)))
        return [line.removeprefix(kind).strip() for line in lines if line.startswith(kind)]

    def solved(self):
        return sorted(int(line.split()[-1]) for line in self.log("solve"))

    @staticmethod
    def stored(folder):
        """Every byte of every dataset in results.h5, but for the times."""
        found = {}

        def note(name, item):
            if isinstance(item, h5py.Dataset) and "/execution/" not in name:
                found[name] = (item.dtype.str, item.shape, item[...].tobytes())

        with h5py.File(Path(folder) / "results.h5") as store:
            store.visititems(note)
        assert any(name.endswith("random/capacity") for name in found)
        return found

    @staticmethod
    def wait_for(condition, seconds=90):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "waited in vain"
            time.sleep(0.05)

    def wait_until_saved(self, folder, walls):
        from wythe.studies import open_run

        def saved():
            return Path(folder, "study.json").exists() and len(open_run(folder).results()) >= walls

        self.wait_for(saved)


@pytest.fixture
def toy(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(DOUBLES)
    monkeypatch.setattr(solving, "SIMULATOR", "toy_simulation")
    monkeypatch.delenv("WYTHE_SITE", raising=False)
    places = {"TOY_LOG": "toy.log", "TOY_GO": "go", "NUMBA_CACHE_DIR": "cache", "XDG_CONFIG_HOME": "config"}
    for variable, name in places.items():
        monkeypatch.setenv(variable, str(tmp_path / name))
    (tmp_path / "toy.toml").write_text(STUDY)
    toy = Toy(tmp_path, capsys)
    yield toy
    for process in toy.started:
        if process.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        process.communicate()
