"""The [masonry.constituents] table: masonry from its units and mortar (Müller 2022, section 6.3.3)."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from wythe.studies.schema.property import Positive
from wythe.studies.schema.spatial import Spatial
from wythe.studies.schema.table import Table


class Constituent(Spatial):
    strength: Positive
    """Compressive strength, MPa."""
    modulus: Positive | None = None
    """Modulus of elasticity, MPa. Give it for both unit and mortar, or give `masonry.modulus`."""
    strength_modulus_correlation: float = Field(default=0.0, ge=-1, le=1)
    """Correlation of the two at one place."""


class Constituents(Table):
    unit: Constituent
    """The bare units."""
    mortar: Constituent
    """The mortar, drawn for the bed joint under each unit."""
    factor: float = Field(gt=0, le=100)
    """K of the power equation f = K · f_unit^α · f_mortar^β, for mean values in MPa."""
    unit_exponent: float = Field(default=0.7, ge=0, le=2)
    """α."""
    mortar_exponent: float = Field(default=0.3, ge=0, le=2)
    """β."""
    option: Annotated[int, Field(ge=1, le=3)] = 3
    """Which mortar counts. 1: the weaker of that below and that above; 2: their mean; 3: that below."""
    joint_share: float = Field(default=12 / 83, gt=0, lt=1)
    """Bed joint thickness over course height, for the modulus of unit and joint in series."""

    @model_validator(mode="after")
    def _check_moduli(self) -> Self:
        if (self.unit.modulus is None) != (self.mortar.modulus is None):
            raise ValueError("give the modulus of both unit and mortar, or of neither")
        return self
