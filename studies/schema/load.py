"""The [load] table: supports and loading."""

from wythe.studies.schema.property import Property
from wythe.studies.schema.table import Table


class Load(Table):
    eccentricity_top: Property = 0.0
    """Eccentricity of the load over the wall's thickness, e/t."""
    eccentricity_bottom: Property = 0.0
    """Eccentricity of the support, e/t, positive to the same side."""
    second_order: bool = False
    """Whether equilibrium holds on the deflected wall."""
    bow: Property = 0.0
    """Initial bow at mid-height over the wall's thickness."""
