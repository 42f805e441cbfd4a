"""The [load] table: supports and loading."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from wythe.studies.schema.property import Property, Within, mean_of, std_of
from wythe.studies.schema.table import Table

InSection = Annotated[Property, Within(gt=-0.5, lt=0.5)]


class Load(Table):
    eccentricity_top: InSection = 0.0
    """Eccentricity of the load over the wall's thickness, e/t."""
    eccentricity_bottom: InSection = 0.0
    """Eccentricity of the support, e/t, positive to the same side."""
    top: Literal["hinged", "fixed"] = "hinged"
    """Whether the top plate can turn out of plane."""
    bottom: Literal["hinged", "fixed"] = "hinged"
    """Whether the bottom plate can turn out of plane."""
    applied_as: Literal["line load", "uniform displacement"] = "line load"
    """Under a line load the top plate can tilt in the wall's plane."""
    second_order: bool = False
    """Whether equilibrium holds on the wall as it deflects out of plane."""
    bow: InSection = 0.0
    """Initial sine-shaped bow at mid-height over the thickness. It adds to an eccentricity of its sign."""

    @model_validator(mode="after")
    def _check_effect(self) -> Self:
        for key, needs, cure in (
            ("eccentricity_top", self.top == "hinged", 'top = "hinged"'),
            ("eccentricity_bottom", self.bottom == "hinged", 'bottom = "hinged"'),
            ("bow", self.second_order, "second_order = true"),
        ):
            if not needs and (mean_of(getattr(self, key)) or std_of(getattr(self, key))):
                raise ValueError(f"{key} would have no effect; remove it, or set {cure}")
        return self
