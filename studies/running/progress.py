"""How far a run has come, for whoever shows it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """Counts of walls, the deterministic ones included. `planned` grows when a case asks for more."""

    planned: int
    # Solved or failed, in this call or an earlier one.
    finished: int
    failed: int
    workers: int
    seconds_left: float | None


class Watcher:
    """Is told what happens during a run. This one keeps silent."""

    def say(self, message: str) -> None:
        """Something that the user should know, such as a damaged file."""

    def begin(self, progress: Progress, compiling: bool) -> None:
        """Called once, before the first wall."""

    def update(self, progress: Progress) -> None:
        """Called a few times a second."""

    def end(self, progress: Progress) -> None:
        """Called once, after the last wall."""
