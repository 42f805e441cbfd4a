"""The units of measurement that laboratories write, and their size in N, mm and MPa."""

import re
import unicodedata
from dataclasses import dataclass


@dataclass(frozen=True)
class Unit:
    quantity: str
    size: float


_SIZES = {
    "stress": {
        "mpa n/mm2 mn/m2 nmm-2 мпа": 1.0,
        "gpa kn/mm2": 1e3,
        "kpa kn/m2": 1e-3,
        "pa n/m2": 1e-6,
        "kn/cm2": 10.0,
        "n/cm2": 0.01,
        "dan/cm2 bar": 0.1,
        "kgf/cm2 kg/cm2 kp/cm2 кгс/см2": 0.0980665,
        "psi lbf/in2 lb/in2": 0.006894757293168,
        "ksi": 6.894757293168,
    },
    "force": {"n": 1.0, "dan": 10.0, "kn": 1e3, "mn": 1e6, "kgf kp": 9.80665, "lbf": 4.4482216152605}
    | {"kip kips": 4448.2216152605},
    "length": {"mm": 1.0, "cm": 10.0, "m": 1e3, "μm um": 1e-3, "in inch": 25.4},
    "area": {"mm2": 1.0, "cm2": 100.0, "m2": 1e6},
    "ratio": {"-": 1.0, "%": 0.01, "‰ mm/m": 1e-3},
    "energy per area": {"n/mm nmm/mm2": 1.0, "n/m j/m2": 1e-3},
    "stiffness per area": {"n/mm3 mpa/mm": 1.0},
    "mass": {"kg": 1.0, "g": 1e-3},
    "density": {"kg/m3": 1.0, "g/cm3 kg/dm3 t/m3": 1e3},
    "time": {"s": 1.0, "min": 60.0, "h": 3600.0, "d days": 86400.0},
}
_UNITS = {
    spelling: Unit(quantity, size)
    for quantity, sizes in _SIZES.items()
    for spellings, size in sizes.items()
    for spelling in spellings.split()
}


def find_unit(text: str) -> Unit | None:
    """The unit that `text` spells, in any letter case, with or without brackets."""
    spelling = unicodedata.normalize("NFKC", text).casefold().replace("−", "-").replace("–", "-")
    # A superscript two is often lost to a code page: it arrives as `?` or as another letter.
    spelling = re.sub(r"(?<=/mm)[^\x00-\x7f]$|(?<=/mm)\?$", "2", re.sub(r"[\s^()\[\]·]", "", spelling))
    return _UNITS.get(spelling)


def split_heading(heading: str) -> tuple[str, str]:
    """`Strength [MPa]`, `strength_mpa` and `Strength in N/mm²` as a name and a unit."""
    bracket = re.fullmatch(r"(.*?)\s*([(\[])([^()\[\]]*)[)\]]", heading, re.DOTALL)
    if bracket:
        name, opening, inside = bracket.groups()
        inside = inside.strip().removeprefix("in ")
        if opening == "[" or find_unit(inside) or re.search(r"/.*\d|pa$", inside, re.IGNORECASE):
            return name, inside
    if (whole := find_unit(heading)) and whole.quantity == "stress":
        return "", heading
    for gap in re.finditer(r"\s+in\s+|[\s_,/(\[]+", heading):
        ending = heading[gap.end() :].strip(")]")
        unit = find_unit(ending.replace("_", "/"))
        # One letter at the end is more often a subscript, as in f_m.
        if unit and len(ending) > 1 and unit.quantity != "time":
            return heading[: gap.start()], ending.replace("_", "/")
    for inside in re.findall(r"[(\[]([^()\[\]]{2,})[)\]]", heading):
        if find_unit(inside):
            return heading, inside
    return heading, ""
