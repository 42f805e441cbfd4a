"""Numbers as people write them: decimal points or commas, grouped digits, a unit behind."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from wythe.inputs.units import find_unit

Cell = str | float
"""Text, or a number that a workbook stored as one."""

_NUMERAL = re.compile(r"([+-]?[0-9.,']*[0-9][.,]?(?:[eE][+-]?[0-9]+)?)\s*(.*)")
_WITH_MARK = {
    mark: re.compile(rf"[+-]?([0-9]*|[1-9][0-9]{{0,2}}([{group}'][0-9]{{3}})+)([{mark}][0-9]*)?([eE].*)?")
    for mark, group in (".,", ",.")
}


@dataclass(frozen=True)
class Numeral:
    """The readings of one cell. `1,234` has two that differ; `12,5` has none with a decimal point."""

    with_point: float | None
    with_comma: float | None
    unit: str = ""

    def read(self, mark: str) -> float | None:
        return self.with_point if mark == "." else self.with_comma


@lru_cache(maxsize=2**19)
def numeral(cell: Cell) -> Numeral | None:
    """The cell's readings as a finite number, or None."""
    if isinstance(cell, float):
        return Numeral(cell, cell) if math.isfinite(cell) else None
    match = _NUMERAL.fullmatch(cell.replace("−", "-").replace("’", "'")) if len(cell) < 64 else None
    if not match:
        return None
    digits, unit = match.groups()
    # `1a` and `2d` are specimens' names.
    if unit and not (find_unit(unit) and (len(unit) > 1 or unit in "%N")):
        return None
    point, comma = _read(digits, "."), _read(digits, ",")
    return None if point is None and comma is None else Numeral(point, comma, unit)


def _read(digits: str, mark: str) -> float | None:
    if not _WITH_MARK[mark].fullmatch(digits):
        return None
    group = "," if mark == "." else "."
    value = float(digits.replace(group, "").replace("'", "").replace(",", "."))
    return value if math.isfinite(value) else None


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that most of the cells can only be read with, or None if none of them tells."""
    numerals = [found for cell in cells if (found := numeral(cell))]
    points = sum(found.with_comma is None for found in numerals)
    commas = sum(found.with_point is None for found in numerals)
    if not points and not commas:
        return None
    return "," if commas > points else "."
