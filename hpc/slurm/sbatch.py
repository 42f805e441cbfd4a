"""Hands scripts to SLURM."""

import re
import shutil
import subprocess
from pathlib import Path

from wythe.inputs.errors import InputError


def require_sbatch() -> None:
    if shutil.which("sbatch") is None:
        raise InputError(
            "there is no sbatch here. Submit from the cluster's login node, print the script with "
            "--dry-run, or solve on this machine with `wythe run`."
        )


def submit_scripts(scripts: list[Path]) -> list[str]:
    """Submit a job, or an array and its merge. Returns the job numbers."""
    first = _sbatch(scripts[0])
    try:
        # With afterok, the merge of an array in which one sample failed would wait for ever.
        return [first, *(_sbatch(path, after=first) for path in scripts[1:])]
    except InputError as error:
        raise InputError(f"{error} The array is queued as job {first}; `wythe merge` joins it.") from None


def _sbatch(script: Path, after: str = "") -> str:
    words = [f"--dependency=afterany:{after}", script.name, after] if after else [script.name]
    # Run beside the script, so that the logs land there and no path needs quoting for SLURM.
    answer = subprocess.run(
        ["sbatch", "--parsable", *words], cwd=script.parent, capture_output=True, text=True, errors="replace"
    )
    number = re.search(r"^(\d+)(;\S+)?$", answer.stdout, re.MULTILINE)
    if answer.returncode or number is None:
        raise InputError(
            f"SLURM refused {script}: {' '.join((answer.stderr or answer.stdout).split())}. "
            "Check the site file, and --tasks, --time and --memory."
        )
    return number[1]
