"""Known errors on the unsafe side, for the cases that they touch."""

import math

from wythe.studies.geometry import brickwork_of
from wythe.studies.meshes import FINE, divisions
from wythe.studies.schema.definition import Definition
from wythe.studies.schema.property import mean_of

# Beyond this eccentricity a slender wall needs so many elements across, and none taller; over t.
WIDE_OPEN, LAYERS, TALLEST = 0.25, 16, 0.03


def cautions(definition: Definition) -> list[str]:
    found = []
    if definition.load.second_order and definition.wall.mesh is None:
        found += _wide_open_joints(definition)
    if definition.load.kind == "shear":
        found.append("Where the units crack diagonally, tested walls carried about 20 % less than computed.")
    return found


def _wide_open_joints(definition: Definition) -> list[str]:
    load, brickwork = definition.load, brickwork_of(definition.wall)
    lever = 0.5 * (mean_of(load.eccentricity_top) + mean_of(load.eccentricity_bottom)) + mean_of(load.bow)
    along, across, up = divisions(definition, FINE)
    wythes = int(brickwork.extent[1])
    flat = math.ceil(brickwork.module[2] / (TALLEST * wythes * brickwork.module[1]))
    enough = [along, max(across, math.ceil(LAYERS / wythes)), max(up, flat)]
    if abs(lever) <= WIDE_OPEN or enough == [along, across, up]:
        return []
    return [
        "The joints open wide, and this mesh makes the wall too stiff: at e/t = 1/3, 8 elements across "
        f"carry 4 % too much. Check the mean wall with wall.elements_per_unit = {enough}."
    ]
