"""Whether `mpiexec` or `srun` started this process, and whether its MPI agrees."""

import os
from collections.abc import Mapping
from importlib import metadata
from typing import Any, NamedTuple

from wythe.inputs.errors import InputError

# mpiexec inside a SLURM job sets both its own and SLURM's, and its own count. SLURM_NTASKS would not do:
# it is set in the batch shell too.
_VARIABLES = (
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "Open MPI's mpiexec"),
    ("MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK", "MVAPICH's launcher"),
    ("PMI_SIZE", "PMI_RANK", "a PMI launcher (MPICH's mpiexec or srun --mpi=pmi2)"),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "srun"),
)
LAUNCHER_CURE = (
    "Use the mpiexec that belongs to this MPI library, or give srun its interface: `srun --mpi=pmi2` for "
    "MPICH and Intel MPI, `srun --mpi=pmix` for Open MPI. Without a working MPI, use `wythe submit --array`."
)
LIBRARY_CURE = (
    "Load the site's MPI module, or on a single machine install one with `pip install mpich`. "
    "Without MPI, leave out the launcher and use --workers, or use `wythe submit --array`."
)


class Launch(NamedTuple):
    size: int
    rank: int
    launcher: str


def detect_launch(environment: Mapping[str, str] = os.environ) -> Launch | None:
    """The launcher's view, when it started more than one process."""
    for size, rank, launcher in _VARIABLES:
        if environment.get(size, "").isdigit():
            # In the shell of `srun --pty`, a command runs once, whatever the number of tasks.
            if int(environment[size]) < 2 or (launcher == "srun" and "SLURM_PTY_PORT" in environment):
                return None
            return Launch(int(environment[size]), int(environment.get(rank, 0)), launcher)
    return None


def has_bundled_mpich() -> bool:
    return any(True for _ in metadata.distributions(name="mpich"))


def library_name() -> str:
    from mpi4py import MPI

    return " ".join(MPI.Get_library_version().strip("\0").splitlines()[0].split())


def join_ranks() -> Any:
    """The communicator of all ranks, or None for a process on its own."""
    launch = detect_launch()
    # A bare PMIx launcher tells the rank but not the size.
    if launch is None and ("PMIX_RANK" not in os.environ or "SLURM_PROCID" in os.environ):
        return None
    # This pair aborts inside MPI_Init, where we could no longer explain it.
    only_pmix = "PMIX_RANK" in os.environ and not {"PMI_RANK", "MPI4PY_LIBMPI"} & os.environ.keys()
    if only_pmix and has_bundled_mpich():
        raise InputError(
            "started by a PMIx launcher (Open MPI's mpiexec or srun --mpi=pmix), which the MPICH from PyPI "
            "cannot work with. Use the mpiexec beside this Python or `srun --mpi=pmi2`; or use the site's "
            "MPI, after `pip uninstall mpich`."
        )
    try:
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"started by an MPI launcher, but no MPI library can be loaded "
            f"({str(error).splitlines()[0]}). {LIBRARY_CURE}"
        ) from error
    world = MPI.COMM_WORLD
    if launch is not None and world.size != launch.size:
        raise InputError(
            f"{launch.launcher} started {launch.size} processes, but MPI ({library_name()}) sees "
            f"{world.size}: they are singletons, and each would run the whole study. {LAUNCHER_CURE}"
        )
    return world if world.size > 1 else None
