"""The [joints] table. A random joint property is drawn per unit, for the joints under and beside it."""

from typing import Literal

from wythe.studies.schema.property import NonNegative, Positive
from wythe.studies.schema.table import Table


class Joints(Table):
    law: Literal["cracking", "tied"] = "cracking"
    """Cracking in tension, or joints that never part."""
    tensile_strength: NonNegative = 0.4
    """MPa."""
    fracture_energy_ratio: Positive = 0.0148
    """Tensile fracture energy over tensile strength, mm."""
    stiffness_ratio: Positive = 1.0
    """Normal stiffness of the bed joints over the wall's mean modulus, 1/mm. In shear it is 0.42 of that."""
    head_stiffness_ratio: Positive = 0.1
    """The same for head and collar joints."""
