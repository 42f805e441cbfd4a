"""Tells a sheet's title, header, units and data rows apart."""

import re
from dataclasses import dataclass

from wythe.inputs.errors import InputError
from wythe.inputs.headings import is_failed_value, is_unit, names_label, names_strength, names_summary
from wythe.inputs.numerals import numeral
from wythe.inputs.sheets import Row, Sheet
from wythe.inputs.units import split_heading

_TITLE_ROWS = 100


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
    """The row above the data that looks most like a header; of equals that touch, the lower."""
    best, best_score = None, (False, 0, 0)
    widest_numbers, numbers_since_best = 0, False
    for position, row in enumerate(rows[:_TITLE_ROWS]):
        below = [later for later in rows[position + 1 : position + _TITLE_ROWS] if later.has_number]
        if row.has_number:
            if not _may_be_title_entry(row):
                break
            widest_numbers, numbers_since_best = max(widest_numbers, len(row.filled)), True
        elif below and _may_be_header(row, below) and not _is_units_row(row, rows):
            score = _header_score(row, below)
            # Numbers above a header are passed over only if it is clearly one.
            clear = score[0] or score[1] > widest_numbers
            if clear and (score > best_score or (score == best_score and not numbers_since_best)):
                if numbers_since_best and best_score[0] and score[1] <= best_score[1]:
                    break
                best, best_score, numbers_since_best = position, score, False
    return best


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


def _header_score(row: Row, below: list[Row]) -> tuple[bool, int, int]:
    texts = [str(cell)[:200] for cell in row.cells]
    measured = [
        index for index, text in enumerate(texts) if names_strength(text) or split_heading(text)[1] != ""
    ]
    heads_numbers = any(numeral(later[index]) for index in measured for later in below)
    return heads_numbers, len(row.filled), sum(map(names_label, texts))


def _is_units_row(row: Row, rows: tuple[Row, ...]) -> bool:
    cells = [str(cell) for cell in row.filled]
    if cells[0].casefold().rstrip(":") in ("unit", "units", "einheit") and len(cells) > 1:
        cells = cells[1:]
    if row.has_number or not all(map(is_unit, cells)):
        return False
    # A lone dash is a missing result, and lone letters such as `d, N` are names.
    return any(cell != "-" for cell in cells) and (row is not rows[0] or max(map(len, cells)) > 1)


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
