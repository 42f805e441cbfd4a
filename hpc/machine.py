"""The cores and the memory that this process may use."""

import contextlib
import hashlib
import math
import os
import platform
from functools import cache
from pathlib import Path

import psutil

_CGROUPS = Path("/sys/fs/cgroup")


def usable_cores() -> int:
    limits = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1]
    limits += _slurm("SLURM_CPUS_ON_NODE")
    for text in _cgroup_settings("cpu.max"):
        quota, _, period = text.partition(" ")
        if quota.isdigit():
            limits.append(math.ceil(int(quota) / int(period)))
    return max(1, min(limits))


def memory_limit() -> int:
    """Bytes: the least of the machine's memory, the container's limit and the SLURM job's share."""
    limits = [psutil.virtual_memory().total]
    limits += [int(text) for text in _cgroup_settings("memory.max") if text.isdigit()]
    limits += [megabytes * 2**20 for megabytes in _slurm("SLURM_MEM_PER_NODE")]
    limits += [
        megabytes * 2**20 * cores
        for megabytes in _slurm("SLURM_MEM_PER_CPU")
        for cores in _slurm("SLURM_CPUS_ON_NODE")
    ]
    return min(limits)


def free_memory() -> int:
    return min(memory_limit(), psutil.virtual_memory().available)


@cache
def cpu_type() -> str:
    """A short name that differs between processors whose compiled code differs."""
    description = ""
    with contextlib.suppress(OSError), open("/proc/cpuinfo") as lines:
        first = "".join(iter(lambda: lines.readline().strip("\n") + "\n", "\n")).splitlines()
        wanted = ("model name", "flags", "Features", "CPU part", "cpu\t")
        description = "".join(line for line in first if line.startswith(wanted))
    return f"{platform.machine()}-{hashlib.sha256(description.encode()).hexdigest()[:8]}"


def _slurm(variable: str) -> list[int]:
    text = os.environ.get(variable, "")
    return [int(text)] if text.isdigit() and int(text) > 0 else []


def _cgroup_settings(name: str) -> list[str]:
    """A setting of our control group and of each group above it."""
    try:
        lines = Path("/proc/self/cgroup").read_text().splitlines()
    except OSError:
        return []
    own = Path(next((line[3:] for line in lines if line.startswith("0::")), "/").lstrip("/"))
    settings = []
    for group in (own, *own.parents):
        with contextlib.suppress(OSError):
            settings.append((_CGROUPS / group / name).read_text().strip())
    return settings
