"""What a reliability analysis found."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Status = Literal["converged", "not-converged"]


@dataclass(frozen=True)
class Reliability:
    """An analysis that did not converge has a `message` with the cause, and no β or probability."""

    method: str
    status: Status
    beta: float | None = None
    """The generalised reliability index, −Φ⁻¹(probability)."""
    probability: float | None = None
    sensitivities: Mapping[str, float] = field(default_factory=dict)
    """α, positive for resistances and negative for loads as in EN 1990; their squares add up to one.

    FORM, SORM and importance sampling take them from the design point. Monte Carlo and subset
    simulation take them from the mean of the failed samples in standard normal space.
    """
    design_point: Mapping[str, float] = field(default_factory=dict)
    """The variables' values at the point that the sensitivities come from."""
    probability_cov: float | None = None
    """Sampling methods: the standard error of the probability over the probability."""
    evaluations: int = 0
    message: str = ""

    @property
    def converged(self) -> bool:
        return self.status == "converged"


class NotConverged(Exception):
    """Ends a method that has no answer to give; the message says why."""
