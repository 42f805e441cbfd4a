"""What the local pool and the MPI ranks have in common.

`concurrent.futures` cannot end one hung job, nor tell which job killed its process. Hence this interface.
Jobs and results travel pickled, so that a rank which only passes them on need not import their classes.
"""

from enum import Enum, auto
from typing import NamedTuple, Protocol


class Ending(Enum):
    RETURNED = auto()
    RAISED = auto()
    TIMED_OUT = auto()
    # The job killed its process twice.
    CRASHED = auto()
    # The worker cannot start, whatever the job.
    BROKEN = auto()
    # No job has ended: a rank had a signal to stop.
    SIGNALLED = auto()


class Reply(NamedTuple):
    slot: int
    ending: Ending
    result: bytes = b""
    cause: str = ""
    seconds: float = 0.0


class Executor(Protocol):
    """A number of slots, each of which runs one job at a time."""

    size: int
    # How many of the slots are on this node.
    workers_here: int

    def start(self, setup: bytes) -> None:
        """`setup` is a callable. Each worker calls it once, and gets the function that does a job."""

    def submit(self, slot: int, job: bytes, time_limit: float) -> None: ...

    def poll(self, timeout: float) -> list[Reply]:
        """Wait for jobs to end, for at most `timeout` seconds."""

    def stop(self) -> None:
        """End the workers at once. Jobs in progress are dropped."""
