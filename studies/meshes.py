"""The two meshes of a case."""

from wythe.studies.schema.definition import Definition

FINE = "fine"
COARSE = "coarse"


def divisions(definition: Definition, mesh: str) -> tuple[int, int, int]:
    """Elements along, across and up a stretcher."""
    chosen = {FINE: definition.wall.elements_per_unit, COARSE: definition.sampling.coarse_elements_per_unit}[
        mesh
    ]
    if chosen is None:
        from wythe.studies.geometry import default_coarse_divisions

        return default_coarse_divisions(definition)
    along, across, up = chosen
    return along, across, up
