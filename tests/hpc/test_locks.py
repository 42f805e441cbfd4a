import errno
import fcntl
import json
import os
import subprocess
import sys
import threading
import time

import pytest

from wythe.hpc import locks
from wythe.hpc.locks import Busy, holders, locked


@pytest.fixture(params=["flock", "no flock"])
def folder(request, tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    if request.param == "no flock":
        monkeypatch.setattr(fcntl, "flock", unsupported)
    return tmp_path


@pytest.mark.parametrize(("first", "second"), [("", ""), ("", "a"), ("a", ""), ("a", "a")])
def test_overlapping_work_is_refused(folder, first, second):
    with locked(folder, first), pytest.raises(Busy, match=f"process {os.getpid()}"), locked(folder, second):
        pass
    with locked(folder, second):
        assert len(holders(folder)) == 1


def test_different_parts_work_side_by_side(folder):
    with locked(folder, "a", workers=2), locked(folder, "b", workers=3):
        assert sum(holder.workers for holder in holders(folder)) == 5
    assert holders(folder) == []


def test_a_killed_holder_blocks_nobody(folder):
    script = (
        "import os, pathlib, sys; from wythe.hpc.locks import locked\n"
        "with locked(pathlib.Path(sys.argv[1])): os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", script, folder]).returncode == -9
    assert len(list(folder.glob("*.json"))) == 1 and holders(folder) == []
    with locked(folder):
        assert len(list(folder.glob("*.json"))) == 1


def test_a_holder_on_another_node_counts_while_its_heart_beats(tmp_path, monkeypatch):
    monkeypatch.setattr(locks, "HEARTBEAT", 0.05)
    other = tmp_path / "other.json"
    holder = {"host": "node7", "pid": 1, "started": 0, "job": "42", "part": "", "workers": 1}
    other.write_text(json.dumps({"holder": holder}))
    done = threading.Event()

    def beat():
        while not done.wait(0.02):
            os.utime(other)

    heart = threading.Thread(target=beat)
    heart.start()
    try:
        with pytest.raises(Busy, match=r"node7 \(SLURM job 42\)"), locked(tmp_path):
            pass
    finally:
        done.set()
        heart.join()
    os.utime(other, (time.time() - locks.LEASE + 0.2,) * 2)
    with locked(tmp_path):
        assert not other.exists()
