"""The table reader: CSV, TSV, XLSX and pasted columns, as laboratories save them.

A column is named by its heading (any letter case, with or without the unit) or by its number, from 1.
`Sheet!heading` and `Sheet!` also choose the sheet of a workbook. The path `-` is standard input.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wythe.inputs.columns import Column, parse_column, refuse_rows
from wythe.inputs.errors import InputError
from wythe.inputs.headings import names_label, names_other_quantity, names_strength
from wythe.inputs.layout import Heading, Layout, find_layout, refuse_summary_rows
from wythe.inputs.numerals import numeral
from wythe.inputs.sheets import read_sheets
from wythe.inputs.text import FilePath, source_name
from wythe.inputs.units import find_unit

__all__ = ["Column", "read_column", "read_columns", "read_groups", "read_strengths"]


def read_column(
    path: FilePath, column: str | int | None = None, *, option: str = "--column"
) -> NDArray[np.float64]:
    """Positive test results. Stresses come back in MPa; a column without a unit is taken as it is.

    `option` is how messages tell the user to choose a column.
    """
    found = _positive_column(path, column, option)
    units = {"energy per area": "N/mm", "stiffness per area": "N/mm3", "length": "mm", "ratio": "-"}
    return found.to(units.get(found.quantity or "", "MPa"))


def read_strengths(path: FilePath, column: str | int | None = None, *, option: str = "--column") -> Column:
    """Positive strengths in MPa, with the name of the column that they came from."""
    found = _positive_column(path, column, option)
    return replace(found, values=found.to("MPa"), unit="MPa")


def read_columns(path: FilePath, columns: Sequence[str | int] | None = None) -> tuple[Column, ...]:
    """The named columns, or all that have a unit or are mostly numbers, with equal lengths and any sign.

    A row of nothing but `NaN`, which plotting programs write between two cycles, counts as empty.
    """
    layout, names = _layout(path, list(columns or []), "Sheet!column", several_columns=True)
    rows = tuple(row for row in layout.rows if any(str(cell).casefold() != "nan" for cell in row.filled))
    layout = replace(layout, rows=rows)
    headings = [_named(layout, name) for name in names] or [
        heading
        for heading in layout.headings
        if 2 * sum(bool(numeral(row[heading.index])) for row in rows) >= len(rows)
        or (find_unit(heading.unit.strip("-")) and layout.has_numbers(heading))
    ]
    if not headings:
        raise InputError(f"{layout.sheet.source} has no column of numbers. Check the file.")
    return tuple(parse_column(layout, heading) for heading in headings)


def read_groups(
    path: FilePath, by: str | int, column: str | int | None = None
) -> dict[str, NDArray[np.float64]]:
    """Positive strengths in MPa for each label in the column `by`. Letter case does not part two labels."""
    wanted = [by] if column is None else [by, column]
    layout, names = _layout(path, wanted, "--column", several_columns=True)
    label = _named(layout, names[0])
    others = replace(layout, headings=tuple(one for one in layout.headings if one != label))
    strengths = _positive(others, names[1:], "--column").to("MPa")
    unlabelled = {row.number: "the cell is empty" for row in layout.rows if row[label.index] == ""}
    refuse_rows(layout.sheet.source, f"column {label}", unlabelled)
    groups: dict[str, list[float]] = {}
    for row, strength in zip(layout.rows, strengths, strict=True):
        groups.setdefault(str(row[label.index]).casefold().removesuffix(".0"), []).append(strength)
    return {name: np.array(values) for name, values in groups.items()}


def _positive_column(path: FilePath, column: str | int | None, option: str) -> Column:
    layout, names = _layout(path, [] if column is None else [column], option, several_columns=False)
    return _positive(layout, names, option)


def _positive(layout: Layout, names: list[str], option: str) -> Column:
    heading = _named(layout, names[0]) if names else _result_heading(layout, option)
    found = parse_column(layout, heading)
    pairs = zip(found.rows, found.values, strict=True)
    faults = {row: f"{value:g} is not positive" for row, value in pairs if value <= 0}
    refuse_rows(found.source, f"column {heading}", faults)
    return found


def _layout(
    path: FilePath, columns: list[str | int], option: str, several_columns: bool
) -> tuple[Layout, list[str]]:
    """The one sheet that is meant, and the columns' names without the sheet's."""
    sheets = read_sheets(path, several_columns=several_columns)
    names = [str(column) for column in columns]
    for sheet in sheets:
        prefix = f"{sheet.name}!".casefold()
        if sheet.name and any(name.casefold().startswith(prefix) for name in names):
            names = [bare for name in names if (bare := name.casefold().removeprefix(prefix))]
            sheets = [sheet]
            break
    layouts = [find_layout(sheet) for sheet in sheets if any(row.has_number for row in sheet.rows)]
    if not layouts:
        raise InputError(f"{source_name(path)} holds no numbers. Put one result in each row.")
    layouts = [one for one in layouts if all(_matches(one, name) for name in names)] or layouts
    if len(layouts) > 1:
        listed = ", ".join(repr(f"{one.sheet.name}!") for one in layouts)
        raise InputError(f"{source_name(path)} has several sheets. Choose with {option}: {listed}.")
    refuse_summary_rows(layouts[0])
    return layouts[0], names


def _key(name: str) -> str:
    return re.sub(r"[\s_()\[\]-]", "", unicodedata.normalize("NFKC", name).casefold())


def _matches(layout: Layout, name: str) -> list[Heading]:
    return (
        [one for one in layout.headings if one.text and _key(one.text) == _key(name)]
        or [one for one in layout.headings if one.name and _key(one.name) == _key(name)]
        or [one for one in layout.headings if str(one.index + 1) == name.strip()]
    )


def _named(layout: Layout, name: str) -> Heading:
    matches = _matches(layout, name)
    if len(matches) != 1:
        problem = "several columns" if matches else "no column"
        raise InputError(
            f"{layout.sheet.source} has {problem} {name!r}. "
            f"Give the name or number of one of: {_listing(matches or layout.headings)}."
        )
    return matches[0]


def _listing(headings: Sequence[Heading]) -> str:
    return ", ".join(f"{one.index + 1} {one}" if one.text else str(one) for one in headings[:30])


def _result_heading(layout: Layout, option: str) -> Heading:
    """The only column that can hold the results. It never guesses between two."""
    source = layout.sheet.source
    if len(layout.rows) == 1 and len(layout.headings) > 2 and not any(one.text for one in layout.headings):
        raise InputError(f"{source} has all its numbers in one row. Put one result in each row.")
    numeric = [one for one in layout.headings if layout.has_numbers(one) or names_strength(one.text)]
    possible = [one for one in numeric if _may_be_stress(one)]
    if layout.sheet.maybe_decimal_commas and not any(_is_label(layout, one) for one in numeric):
        possible = []
    elif len(possible) > 1:
        possible = [one for one in possible if not _is_label(layout, one)]
        named = [one for one in possible if names_strength(one.text)]
        stresses = [one for one in possible if find_unit(one.unit) and one.unit != "-"]
        # A second stress beside a named strength may be another strength, as in `f_b; mortar [MPa]`.
        possible = [one for one in possible if one in named or one in stresses] or possible
    if len(possible) != 1:
        raise InputError(
            f"{source}: it is not clear which column holds the results. "
            f"Choose with {option}, by name or number: {_listing(numeric)}."
        )
    return possible[0]


def _may_be_stress(heading: Heading) -> bool:
    unit = find_unit(heading.unit.strip("-"))
    if unit:
        return unit.quantity == "stress"
    return not names_label(heading.text) and not names_other_quantity(heading.text)


def _is_label(layout: Layout, heading: Heading) -> bool:
    """Named as one, or counting the rows."""
    if names_strength(heading.text) or heading.unit.strip("-"):
        return False
    counts = [found.with_point if (found := numeral(row[heading.index])) else None for row in layout.rows]
    return names_label(heading.text) or any(counts == list(range(at, at + len(counts))) for at in (0, 1))
