"""What is known of a material's scatter before and after testing (Müller 2022, sections 7.2 and 9.2)."""

import math
from dataclasses import dataclass

from wythe.inputs import InputError
from wythe.reliability.assessment.checks import within
from wythe.reliability.assessment.sample import Sample


@dataclass(frozen=True)
class Prior:
    """The variance of ln f follows a scaled inverse χ² distribution. Nothing is assumed of the mean."""

    dof: float
    """ν′: the weight of the prior, in test results. Zero is no prior knowledge."""
    scale: float
    """s′: the prior estimate of the standard deviation of ln f."""

    def __post_init__(self) -> None:
        within("A prior's ν′", self.dof, 0, 1000)
        within("A prior's s′", self.scale, 1e-3 if self.dof else 0, 2)


@dataclass(frozen=True)
class Priors:
    unit: Prior
    mortar: Prior
    masonry: Prior
    unit_correlation: float = 0.4
    """The share of the tested scatter that lies between walls and not within one (section 7.4.5)."""

    def __post_init__(self) -> None:
        within("The unit correlation", self.unit_correlation, 0, 1)


NO_PRIOR = Prior(0, 0)
# Table 9-1, for solid clay brick masonry from before 1950.
PRIORS = {
    "historic-brick": Priors(Prior(7.7, 0.33), Prior(4.2, 0.40), Prior(9.2, 0.28)),
    "single-wall": Priors(Prior(3.8, 0.21), Prior(4.2, 0.40), Prior(9.2, 0.28), unit_correlation=0.0),
    "none": Priors(NO_PRIOR, NO_PRIOR, NO_PRIOR),
}


@dataclass(frozen=True)
class Posterior:
    """One material after testing. `exponent` is its power in the strength of the masonry."""

    material: str
    sample: Sample
    prior: Prior
    dof: float
    scale: float
    exponent: float
    estimated: bool = False

    def __post_init__(self) -> None:
        if self.dof <= 2:
            needed = math.floor(3 - self.prior.dof) + 1
            cure = "Test it" if self.estimated else f"Give at least {needed} results"
            raise InputError(
                f"Too little is known of the scatter of the {self.material} strength: ν″ = {self.dof:g} "
                f"must be above 2. {cure}, or use a stronger prior."
            )

    @property
    def predictive_variance(self) -> float:
        """Of ln f, with the statistical uncertainty in it (Eq. 9-14)."""
        count = self.sample.count
        return self.scale**2 * count / (count - 1) * self.dof / (self.dof - 2)


def update(material: str, sample: Sample, prior: Prior, exponent: float) -> Posterior:
    """Eq. 9-3 and 9-4."""
    dof = prior.dof + sample.count - 1
    variance = (prior.dof * prior.scale**2 + (sample.count - 1) * sample.log_std**2) / dof
    return Posterior(material, sample, prior, dof, math.sqrt(variance), exponent)


def estimate(material: str, mean: float, prior: Prior, exponent: float) -> Posterior:
    """Section 9.5: an expert's estimate counts as two tests of the mean and says nothing of the scatter."""
    sample = Sample.from_statistics(2, mean, math.sqrt(math.expm1(prior.scale**2)))
    return Posterior(material, sample, prior, prior.dof, prior.scale, exponent, estimated=True)
