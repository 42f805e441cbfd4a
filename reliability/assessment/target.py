"""The reliability that is asked for."""

import math
from dataclasses import dataclass

from wythe.inputs import InputError
from wythe.reliability.assessment.checks import within

RESISTANCE_MODEL_COV = 0.14
"""v_θR of Müller (2022), section 8.3.1."""
NON_DOMINANT = 0.4
"""The share of the fixed sensitivity factor that a variable other than the leading one gets."""


@dataclass(frozen=True)
class Target:
    """A reliability index and its reference period. 3.3 a year is ISO 2394's for costly measures in CC 2."""

    beta: float = 3.3
    years: int = 1

    def __post_init__(self) -> None:
        within("The target β", self.beta, 1, 6)
        if self.years not in (1, 50):
            raise InputError(
                f"The reference period must be 1 or 50 years, not {self.years}: "
                "the sensitivity factors are known for these alone."
            )

    @property
    def resistance_sensitivity(self) -> float:
        return 0.7 if self.years == 1 else 0.8

    @property
    def load_sensitivity(self) -> float:
        return -0.8 if self.years == 1 else -0.7

    @property
    def resistance_index(self) -> float:
        """α_R·β_t: how many standard deviations the assessment value lies below the median."""
        return self.resistance_sensitivity * self.beta

    @property
    def model_factor(self) -> float:
        """γ_Ra, Eq. 9-8."""
        return math.exp(NON_DOMINANT * self.resistance_index * RESISTANCE_MODEL_COV)


EXISTING_STRUCTURE = Target()
