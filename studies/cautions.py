"""Known errors on the unsafe side, for the cases that they touch."""

from wythe.studies.geometry import brickwork_of
from wythe.studies.meshes import FINE, divisions
from wythe.studies.schema.definition import Definition

# A solid of height h adds about G/E (h/t)² to the bending stiffness of a wall of thickness t.
LOCKING, NOTABLE = 0.42, 0.03


def cautions(definition: Definition) -> list[str]:
    found = []
    if definition.load.second_order and definition.wall.mesh is None:
        found += _locking(definition)
    if definition.load.kind == "shear":
        found.append("Where the units crack diagonally, tested walls carried about 20 % less than computed.")
    return found


def _locking(definition: Definition) -> list[str]:
    brickwork = brickwork_of(definition.wall)
    along, across, up = divisions(definition, FINE)
    in_one_element = LOCKING * (brickwork.module[2] / (brickwork.extent[1] * brickwork.module[1])) ** 2
    if in_one_element / up**2 <= NOTABLE:
        return []
    enough = int((in_one_element / NOTABLE) ** 0.5) + 1
    return [
        f"The elements are tall for so thin a wall: its buckling load is about {in_one_element / up**2:.0%} "
        f"too high. Use wall.elements_per_unit = {[along, across, enough]}."
    ]
