"""One column of a table as numbers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wythe.inputs.errors import InputError
from wythe.inputs.layout import Heading, Layout
from wythe.inputs.numerals import Cell, Numeral, decimal_mark, numeral
from wythe.inputs.units import find_unit

_LISTED_ROWS = 5


@dataclass(frozen=True)
class Column:
    source: str
    """The file, and in a workbook the sheet."""
    name: str
    """The heading without its unit; empty if there is none."""
    unit: str
    """As the file writes it; empty if it names none."""
    values: NDArray[np.float64]
    rows: tuple[int, ...]
    """Where each value stands in the file."""

    @property
    def quantity(self) -> str | None:
        """`force`, `length`, `stress`, `ratio` and so on, if the unit is known."""
        unit = find_unit(self.unit)
        return unit.quantity if unit else None

    def to(self, unit: str) -> NDArray[np.float64]:
        """The values in `unit`, such as `N`, `mm` or `MPa`. Without a unit of their own they are in it."""
        if not self.unit.strip("-"):
            return self.values
        own, wanted = find_unit(self.unit), find_unit(unit)
        if own is None or wanted is None or own.quantity != wanted.quantity:
            raise InputError(
                f"{self.source}: column {self.name!r} is in {self.unit!r}, which cannot be converted to "
                f"{unit}. Choose another column, or give it in {unit}."
            )
        return self.values * (own.size / wanted.size)


def parse_column(layout: Layout, heading: Heading) -> Column:
    cells = [row[heading.index] for row in layout.rows]
    mark = decimal_mark(cells) or decimal_mark(cell for row in layout.rows for cell in row.cells)
    numerals = [numeral(cell) for cell in cells]
    unit = heading.unit.strip("-") or next((found.unit for found in numerals if found and found.unit), "")
    # Semicolons are what spreadsheets use where the comma is the decimal mark.
    doubtful_commas = mark is None and layout.sheet.separator != ";"
    if mark is None:
        mark = "," if any("," in str(cell) for cell in cells) and not doubtful_commas else "."
    grouping_is_proven = any(_is_grouped_decimal(cell) for cell in cells)
    faults = {
        row.number: fault
        for row, cell, found in zip(layout.rows, cells, numerals, strict=True)
        if (fault := _fault(cell, found, mark, unit, grouping_is_proven))
    }
    refuse_rows(layout.sheet.source, f"column {heading}", faults)
    values = np.array([found.read(mark) for found in numerals if found], dtype=float)
    return Column(layout.sheet.source, heading.name, unit, values, tuple(row.number for row in layout.rows))


def refuse_rows(source: str, column: str, faults: dict[int, str]) -> None:
    if not faults:
        return
    listed = [f"row {row}: {fault}" for row, fault in list(faults.items())[:_LISTED_ROWS]]
    if len(faults) > _LISTED_ROWS:
        listed.append(f"and {len(faults) - _LISTED_ROWS} more rows")
    raise InputError(f"{source}, {column}, {'; '.join(listed)}. Correct the cell or delete its row.")


def _is_grouped_decimal(cell: Cell) -> bool:
    return isinstance(cell, str) and "," in cell and "." in cell and bool(numeral(cell))


def _fault(cell: Cell, found: Numeral | None, mark: str, unit: str, grouping_is_proven: bool) -> str | None:
    shown = repr(str(cell)[:40])
    if found is None:
        return "the cell is empty" if cell == "" else f"{shown} is not a number"
    if found.read(mark) is None:
        return f"{shown} has another decimal mark than the other rows"
    group = "," if mark == "." else "."
    if isinstance(cell, str) and group in cell and found.read(group) is not None and not grouping_is_proven:
        return f"{shown} may mean {found.read(group):g} or {found.read(mark):g} (add or drop a digit or mark)"
    if found.unit and find_unit(found.unit) != find_unit(unit):
        return f"{shown} is not in {unit} like the other rows"
    return None
