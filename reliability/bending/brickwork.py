"""Single-leaf stretcher bond and its two moment capacities (Vaculik and Griffith 2017, Eq. 1 to 13)."""

import math
from dataclasses import dataclass

from wythe.inputs import InputError
from wythe.reliability.bending.ranges import require_within

DISTRIBUTIONS = ("normal", "lognormal", "weibull")


def torsion_modulus(width: float, depth: float) -> float:
    """Torque over greatest shear stress of an elastic rectangle: Saint-Venant's series."""
    short, long = sorted((width, depth))
    terms = [(n, n * math.pi * long / (2 * short)) for n in range(1, 200, 2)]
    stiffness = (1 - 192 / math.pi**5 * short / long * sum(math.tanh(x) / n**5 for n, x in terms)) / 3
    stress = 1 - 8 / math.pi**2 * sum(1 / (n**2 * math.cosh(x)) for n, x in terms if x < 50)
    return stiffness / stress * long * short**2


@dataclass(frozen=True)
class Brickwork:
    """Unit size, joint thickness and the overlap of the units, in mm.

    Without `overlap` it is (length + joint)/2, which the paper's numbers follow. Its Eq. 2 prints
    (length − joint)/2, the mortared length alone.
    """

    length: float
    thickness: float
    height: float
    joint: float = 10.0
    overlap: float | None = None

    def __post_init__(self) -> None:
        for name in ("length", "thickness", "height"):
            require_within(f"unit {name}", getattr(self, name), 5, 5000, "mm")
        require_within("joint thickness", self.joint, 0, min(self.length, self.height), "mm")
        if self.overlap is not None:
            # Of a unit's two overlaps the crack takes the shorter.
            require_within("overlap (the shorter of a unit's two)", self.overlap, 1, self.half_overlap, "mm")

    @property
    def half_overlap(self) -> float:
        return (self.length + self.joint) / 2

    @property
    def bed_overlap(self) -> float:
        """s_b, the length of bed joint that is twisted."""
        return self.half_overlap if self.overlap is None else self.overlap

    @property
    def course_height(self) -> float:
        return self.height + self.joint

    @property
    def torsion_constant(self) -> float:
        """k_be of Eq. 1."""
        return torsion_modulus(self.bed_overlap, self.thickness) / self.thickness**3

    @property
    def stepped_constant(self) -> float:
        """k_step, Eq. 12."""
        return 6 * self.torsion_constant * self.thickness / self.course_height

    @property
    def line_constant(self) -> float:
        """k_line, Eq. 13."""
        return self.height / (2 * self.course_height)


@dataclass(frozen=True)
class Strengths:
    """Mean flexural strengths of the bond (f_mt) and the unit (f_ut) in MPa, and their scatter.

    The bed joint's shear strength is bond_coefficient·f_mt + friction·σ_v (Eq. 3, Willis et al. 2004).
    `poisson_cov` enters the normal closed form of the stepped probability alone (Eq. 30).
    """

    bond: float
    unit: float
    bond_cov: float = 0.3
    unit_cov: float = 0.3
    distribution: str = "weibull"
    poisson: float = 0.2
    poisson_cov: float = 0.0
    bond_coefficient: float = 1.6
    friction: float = 0.9

    def __post_init__(self) -> None:
        require_within("bond strength", self.bond, 0.001, 100, "MPa")
        require_within("unit strength", self.unit, 0.001, 100, "MPa")
        require_within("CoV of the bond strength (a fraction)", self.bond_cov, 0.001, 1)
        require_within("CoV of the unit strength (a fraction)", self.unit_cov, 0.001, 1)
        require_within("Poisson's ratio", self.poisson, 0, 0.5)
        require_within("CoV of Poisson's ratio (a fraction)", self.poisson_cov, 0, 1)
        require_within("bond coefficient", self.bond_coefficient, 0.01, 10)
        require_within("friction coefficient", self.friction, 0, 5)
        if self.distribution not in DISTRIBUTIONS:
            raise InputError(f"unknown distribution {self.distribution!r}: use {', '.join(DISTRIBUTIONS)}")
