"""Tells a sheet's title, header, units and data rows apart."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from wythe.inputs.errors import InputError
from wythe.inputs.headings import (
    is_failed_value,
    is_unit,
    names_label,
    names_result,
    names_strength,
    names_summary,
)
from wythe.inputs.numerals import numeral
from wythe.inputs.sheets import Row, Sheet
from wythe.inputs.units import split_heading

_TITLE_ROWS = 100


class _Score(NamedTuple):
    """What speaks for a row as the header, the weightiest first."""

    measured: bool
    width: int
    known: int


@dataclass(frozen=True)
class Heading:
    index: int
    text: str
    name: str
    unit: str

    def __str__(self) -> str:
        return repr(self.text[:60]) if self.text else str(self.index + 1)


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    headings: tuple[Heading, ...]
    """Of the columns that hold anything."""
    rows: tuple[Row, ...]

    def has_numbers(self, heading: Heading) -> bool:
        return any(numeral(row[heading.index]) for row in self.rows)


def find_layout(sheet: Sheet) -> Layout:
    """Every row below the header and its units is data, so that none is lost unseen."""
    position = _header_position(sheet.rows)
    header = Row(0, ()) if position is None else sheet.rows[position]
    start = _first_data_position(sheet.rows) if position is None else position + 1
    rows, units = sheet.rows[start:], Row(0, ())
    if rows and _is_units_row(rows[0], sheet.rows):
        units, rows = rows[0], rows[1:]
    headings = []
    for index in range(max((len(row.cells) for row in (header, *rows)), default=0)):
        text = str(header[index])
        name, unit = split_heading(text[:200])
        if text or any(row[index] != "" for row in rows):
            below = str(units[index]).strip("[]() ")
            headings.append(Heading(index, text, name, below if below.strip("-") else unit or below))
    _refuse_split_numbers(sheet, header, rows)
    return Layout(sheet, tuple(headings), rows)


def refuse_summary_rows(layout: Layout) -> None:
    for row in layout.rows:
        for cell in row.cells:
            if isinstance(cell, str) and names_summary(cell):
                raise InputError(
                    f"{layout.sheet.source}, row {row.number}: {cell!r} marks a summary, not a single "
                    "result. Delete the row, or rename it if it is a result."
                )


def _header_position(rows: tuple[Row, ...]) -> int | None:
    """The row above the data that looks most like a header."""
    best, best_score = None, _Score(False, 0, 0)
    widest_numbers, numbers_since_best = 0, False
    top = rows[: 2 * _TITLE_ROWS]
    for position, row in enumerate(top[:_TITLE_ROWS]):
        if row.has_number:
            if not _may_be_title_entry(row):
                break
            widest_numbers, numbers_since_best = max(widest_numbers, len(row.filled)), True
            continue
        below = [later for later in top[position + 1 :] if later.has_number]
        if not below or not _may_be_header(row, below) or _is_units_row(row, rows):
            continue
        score = _header_score(row, below, _is_units_row(rows[position + 1], rows))
        if numbers_since_best:
            # Numbers above a header are passed over only if they cannot be a table of their own.
            wider = score.width > max(widest_numbers, best_score.width)
            wins = not best_score.measured and (wider or (score.measured and not best_score.known))
        else:
            wins = score > best_score or (score == best_score and _is_title(rows[best or 0], row, score))
        if wins:
            best, best_score, numbers_since_best = position, score, False
    return best


def _is_title(upper: Row, lower: Row, score: _Score) -> bool:
    """In doubt the upper row is the header, and the lower a result that is then refused by name."""
    sentence = len(str(upper.filled[0]).split()) > 2
    return score.measured or sentence or score.known == score.width or lower.number > upper.number + 1


def _may_be_title_entry(row: Row) -> bool:
    """Like `Year; 2021`."""
    key = row.filled[0]
    if not isinstance(key, str) or numeral(key):
        return False
    return key.endswith(":") or key.startswith("# ") or (len(row.filled) <= 2 and not re.search(r"\d", key))


def _may_be_header(row: Row, below: list[Row]) -> bool:
    if _looks_like_data(row, below):
        return False
    last_numeric = max(index for index, cell in enumerate(below[-1].cells) if numeral(cell))
    return len(row.filled) > 1 or row[last_numeric] != ""


def _looks_like_data(row: Row, below: list[Row]) -> bool:
    """A row without numbers may still be a specimen whose test failed."""
    for index, cell in enumerate(map(str, row.cells)):
        if len(cell) > 1 or cell in "-–—?":
            if cell and is_failed_value(cell) and numeral(below[0][index]):
                return True
            pattern = re.sub(r"\d+", "0", cell)
            if cell and any(re.sub(r"\d+", "0", str(later[index])) == pattern for later in below):
                return True
    return False


def _header_score(row: Row, below: list[Row], has_units_row: bool) -> _Score:
    texts = [str(cell)[:200] for cell in row.cells]
    measured = [
        index for index, text in enumerate(texts) if names_strength(text) or split_heading(text)[1] != ""
    ]
    heads_numbers = any(numeral(later[index]) for index in measured for later in below)
    known = sum(names_label(text) or names_result(text) for text in texts)
    return _Score(heads_numbers or has_units_row, len(row.filled), known)


def _is_units_row(row: Row, rows: tuple[Row, ...]) -> bool:
    cells = [str(cell) for cell in row.filled]
    if cells[0].casefold().rstrip(":") in ("unit", "units", "einheit") and len(cells) > 1:
        cells = cells[1:]
    if row.has_number or not all(map(is_unit, cells)):
        return False
    if set(cells) == {"-"}:
        # With a label column to leave blank it is no specimen; alone it is a missing result.
        return any(isinstance(cell, str) and not numeral(cell) for cell in rows[-1].filled)
    # Lone letters such as `d, N` are names.
    return row is not rows[0] or max(map(len, cells)) > 1


def _first_data_position(rows: tuple[Row, ...]) -> int:
    """Without a header, only rows that cannot be data are passed over."""
    below = [row for row in rows[:_TITLE_ROWS] if row.has_number]
    for position, row in enumerate(rows[:_TITLE_ROWS]):
        if row.has_number or _is_units_row(row, rows) or (below and _looks_like_data(row, below)):
            return position
    return 0


def _refuse_split_numbers(sheet: Sheet, header: Row, rows: tuple[Row, ...]) -> None:
    """A decimal comma in a comma-separated row shifts all the cells behind it."""
    if sheet.separator not in (",", " ") or not rows:
        return
    width = len(header.cells) or len(rows[0].cells)
    for row in rows:
        if any(cell != "" for cell in row.cells[width:]) or (
            sheet.separator == " " and len(row.cells) != width
        ):
            raise InputError(
                f"{sheet.source}, row {row.number} has {len(row.cells)} cells where {width} are expected. "
                "Separate the columns by semicolons or tabs, or write numbers with decimal points."
            )
