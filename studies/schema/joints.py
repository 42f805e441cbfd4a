"""The [joints] table. A random joint property is drawn per unit, for the joints under and beside it."""

from typing import Literal

from pydantic import Field

from wythe.studies.schema.property import NonNegative, Positive
from wythe.studies.schema.table import Table


class Joints(Table):
    law: Literal["cracking", "friction", "tied"] = "cracking"
    """Cracking in tension alone; Coulomb friction as well; or no joints at all."""
    tensile_strength: NonNegative = 0.4
    """MPa."""
    fracture_energy_ratio: Positive = 0.0148
    """Tensile fracture energy over tensile strength, mm."""
    stiffness_ratio: float = Field(default=1.0, gt=0)
    """Normal stiffness over the mean masonry modulus, 1/mm."""
