"""The [masonry] table: the law of the expanded units and its constants."""

from typing import Literal

from wythe.studies.schema.property import NonNegative, Positive
from wythe.studies.schema.table import Table


class Masonry(Table):
    law: Literal["drucker-prager", "parabola-rectangle", "elastic"] = "drucker-prager"
    """The stress–strain law of the units."""
    strength: Positive
    """Compressive strength, MPa."""
    modulus: Positive
    """Modulus of elasticity, MPa."""
    poisson_ratio: NonNegative = 0.19
    """Below 0.5."""
    friction_angle: NonNegative = 12.0
    """Of the Drucker–Prager cone, degrees, below 35."""
    peak_strain_ratio: Positive = 2.0
    """k, the strain at peak stress over its elastic part. Above 1."""
    softening_ratio: Positive = 6.0
    """Plastic strain at half the strength over that at the peak, in an element of 29.6 mm. Above 1."""
    ultimate_strain_ratio: Positive = 1.75
    """Parabola-rectangle law: ultimate strain over the strain at peak stress. Above 1."""
    tensile_ratio: Positive = 0.11
    """Tensile over compressive strength. Below 1."""
    crack_energy_ratio: Positive = 0.1
    """Tensile fracture energy of the units over their tensile strength, mm."""
