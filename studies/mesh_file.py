"""Reads the mesh that `wall.mesh` names."""

import contextlib
import io
from functools import lru_cache
from pathlib import Path

import numpy as np

from wythe.fem.geometry.imported import MeshError, import_cells
from wythe.fem.geometry.mesh import Cells
from wythe.inputs import InputError

# No wall is lower; a mesh that is has been drawn in metres.
LEAST_HEIGHT = 30.0


def read_cells(path: str, unit_array: str) -> Cells:
    if not Path(path).is_file():
        raise InputError(f"wall.mesh: there is no file {path}; give its path from the study file's folder")
    try:
        return _read(path, unit_array, Path(path).stat().st_mtime_ns)
    except MeshError as error:
        raise InputError(f"wall.mesh: {path}: {error}") from None


@lru_cache(maxsize=1)
def _read(path: str, unit_array: str, changed: int) -> Cells:
    import meshio

    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            mesh = meshio.read(path)
    except (Exception, SystemExit) as error:  # meshio's readers raise anything, and some exit.
        raise MeshError(f"cannot be read ({error!r:.80}); save it as VTU, or as Gmsh or Abaqus") from None
    solids = [index for index, block in enumerate(mesh.cells) if block.dim == 3]
    kinds = {mesh.cells[index].type for index in solids}
    if kinds != {"hexahedron"}:
        found = ", ".join(sorted(kinds)) or "no solid cells"
        raise MeshError(f"has {found}; mesh it with eight-node hexahedra alone")
    if unit_array not in mesh.cell_data and mesh.cell_sets:
        numbers = _numbers_from_sets(mesh.cell_sets, solids, [len(block) for block in mesh.cells])
    elif unit_array in mesh.cell_data:
        numbers = np.concatenate([np.ravel(mesh.cell_data[unit_array][index]) for index in solids])
    else:
        found = ", ".join(mesh.cell_data) or "none"
        raise MeshError(
            f"has no cell array {unit_array!r} (it has: {found}); name it in wall.mesh_unit_array"
        )
    hexahedra = np.concatenate([mesh.cells[index].data for index in solids]).astype(np.int64)
    if len(numbers) != len(hexahedra) or not (np.isfinite(numbers) & (numbers == np.round(numbers))).all():
        raise MeshError(f"the cell array {unit_array!r} must hold one whole number per cell")
    points = np.asarray(mesh.points, dtype=float)
    if np.ptp(points[:, 2]) < LEAST_HEIGHT:
        raise MeshError(f"is only {np.ptp(points[:, 2]):g} high; give lengths in mm, with z upwards")
    return import_cells(points, hexahedra, numbers.astype(np.int64))


def _numbers_from_sets(sets: dict[str, list[np.ndarray]], solids: list[int], sizes: list[int]) -> np.ndarray:
    """Formats without cell arrays have a set of cells for each unit."""
    numbers, uses = ([np.zeros(sizes[index]) for index in solids] for _ in range(2))
    for number, blocks in enumerate(sets.values()):
        for place, index in enumerate(solids):
            members = np.asarray(blocks[index] if blocks[index] is not None else [], dtype=int)
            numbers[place][members] = number
            uses[place][members] += 1
    if (np.concatenate(uses) != 1).any():
        raise MeshError(
            "has no unit array, and its cell sets overlap or leave cells out; give each unit one set"
        )
    return np.concatenate(numbers)
