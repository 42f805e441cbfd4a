"""What a case's load and displacement are called."""

import re
from dataclasses import dataclass

from wythe.studies.schema.definition import Definition
from wythe.studies.store.units import unit_of

_UNITS = {"thickness": "mm", "correlation_length": "mm", "time_limit": "s", "density": "kg/m³"}


@dataclass(frozen=True)
class AxisNames:
    load: str
    displacement: str


def axis_names(definition: Definition) -> AxisNames:
    load = definition.load
    if load.kind == "shear":
        return AxisNames("Horizontal force", "Horizontal displacement of the top")
    if load.kind == "bending" and load.lines:
        return AxisNames("Total lateral load", "Mean deflection under the line loads")
    if load.kind == "bending":
        return AxisNames("Total lateral load", "Mean deflection of the loaded face")
    return AxisNames("Vertical load", "Shortening under the load")


def unit_of_key(key: str) -> str:
    """The unit of a study's dotted key; empty for ratios, counts and words."""
    name = re.sub(r"\.(mean|std|values)$", "", key)
    unit = _UNITS.get(name.rpartition(".")[2]) or unit_of(name)
    return {"1": "", "mm2": "mm²", "degree": "°"}.get(unit, unit)


def key_with_unit(key: str) -> str:
    return f"{key} ({unit_of_key(key) or '–'})"
