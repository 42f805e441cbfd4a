"""Against the one-node SLURM that `.ci/with-slurm` starts."""

import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from wythe.studies import open_run

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        "WYTHE_TEST_SLURM" not in os.environ, reason="needs the SLURM that .ci/with-slurm starts"
    ),
]
AWKWARD = "a b 'c' \"d\" $(touch pwned) `touch pwned` \\ # %j\n#SBATCH --hold"


def slurm(*words):
    return subprocess.run(words, check=True, capture_output=True, text=True).stdout


@pytest.fixture
def submit(toy):
    def submit(*arguments, out="run", site=""):
        Path("site.toml").write_text(
            f"partition = 'debug'\ncommand = {json.dumps(shlex.join(toy.program))}\n{site}"
        )
        answer = toy("submit", "toy.toml", "--site=site.toml", "--out", out, *arguments)
        assert answer.status == 0, answer.err
        return re.search(r"Submitted job (\d+)", answer.out)[1]

    yield submit
    slurm("scancel", "--partition=debug")
    drain(toy)


def drain(toy):
    toy.wait_for(lambda: not slurm("squeue", "--noheader"), seconds=240)


def logs(folder="run"):
    return "".join(path.read_text() for path in sorted(Path(folder, "slurm").glob("*.log")))


def test_an_mpi_job_with_awkward_names_gives_the_numbers_of_a_local_run(toy, submit):
    folder = AWKWARD
    job = submit("--tasks=3", f"--name={AWKWARD}", out=folder)
    assert slurm("squeue", "-h", "-t", "all", "-j", job, "-o", "%j") == AWKWARD.replace("\n", " ") + "\n"
    toy.run(out="local")
    drain(toy)
    assert "on 3 workers" in logs(folder)
    assert toy.stored(folder) == toy.stored("local")
    assert "ExitCode=0:0" in slurm("scontrol", "show", "job", job)
    assert not list(toy.folder.rglob("pwned"))


def test_an_array_is_merged_and_goes_on_while_the_plan_grows(toy, submit, monkeypatch):
    monkeypatch.setenv("TOY_FAULTS", "3:stall")
    options = ("--set=sampling.samples=16", "--set=sampling.precision=0.01")
    submit("--array", "--tasks=3", *options)
    toy.run(*options, out="local")
    drain(toy)
    assert "round 2" in logs()
    assert toy.stored("run") == toy.stored("local")


def test_a_job_out_of_time_requeues_itself_and_finishes(toy, submit, monkeypatch):
    """With a limit of one minute, SLURM's own warning comes at its next half-minute check."""
    monkeypatch.setenv("TOY_FAULTS", "4:wait,5:wait")
    job = submit("--tasks=2", "--time=1")
    toy.wait_for(lambda: "back into the queue" in logs(), seconds=150)
    Path("go").touch()
    drain(toy)
    assert "Stopped by the stop file" in logs() and "Restarts=1" in slurm("scontrol", "show", "job", job)
    assert [sample for sample in toy.solved() if sample not in (4, 5)] == [*range(-1, 4), *range(6, 12)]
    toy.run(out="local")
    assert toy.stored("run") == toy.stored("local")


def test_an_array_task_is_requeued_alone_and_only_so_often(toy, submit, monkeypatch):
    monkeypatch.setenv("TOY_FAULTS", "4:wait")
    job = submit("--array", "--tasks=2", site="requeues = 1")
    for restart in (1, 2):
        toy.wait_for(lambda restart=restart: logs().count("on 1 worker") == 1 + restart)
        toy.wait_until_saved("run", 9)
        slurm("scancel", "--batch", "--signal=USR1", f"{job}_2")
    drain(toy)
    assert logs().count("back into the queue") == 1 and "Submit the study again" in logs()
    assert "round 2" not in logs() and len(open_run("run").missing()) == 4


def test_a_cancelled_job_saves_and_stays_cancelled(toy, submit, monkeypatch):
    monkeypatch.setenv("TOY_FAULTS", "4:wait,5:wait")
    job = submit("--tasks=2")
    toy.wait_until_saved("run", 5)
    slurm("scancel", job)
    drain(toy)
    assert "5 of 13 walls saved" in logs() and "back into the queue" not in logs()


def test_a_launcher_that_does_not_match_is_refused_and_diagnosed(toy, submit):
    submit("--tasks=2", site="launcher = 'srun --mpi=none'")
    drain(toy)
    assert "singletons" in logs() and open_run("run").results() == {}
    doctor = subprocess.run(
        ["salloc", "-n", "2", *toy.program, "doctor", "--site=site.toml"], capture_output=True
    )
    assert doctor.returncode == 1 and b"starts singletons" in doctor.stdout
