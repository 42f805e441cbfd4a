"""The cells of an XLSX workbook."""

import io
import re
import zipfile
import zlib

from wythe.inputs.errors import InputError
from wythe.inputs.numerals import Cell

MAX_UNPACKED_BYTES = 100 * 2**20
MAX_CELLS = 5_000_000

_UNCALCULATED = re.compile(rb'<c (r="\w+")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def read_workbook(data: bytes, source: str) -> dict[str, list[list[Cell]]]:
    """The rows of each sheet, from the first row and column on."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(_with_faults_as_text(data, source))
        sheets = {name: book.get_sheet_by_name(name) for name in book.sheet_names}
        return {
            name: [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
            for name, sheet in sheets.items()
        }
    except (CalamineError, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError) as error:
        raise InputError(f"{source} cannot be opened ({error}). Save it again as XLSX or CSV.") from None


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value)


def _with_faults_as_text(data: bytes, source: str) -> io.BytesIO:
    """The reader takes #DIV/0! and formulas without a result for empty cells, which would lose a row."""
    patched = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(patched, "w") as copy:
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(f"{source} is no XLSX workbook. Save it as XLSX or CSV.")
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{source} unpacks to over {MAX_UNPACKED_BYTES // 2**20} MB. Save a part of it.")
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            if name.startswith("xl/worksheets/"):
                _check_extent(content, source)
                content = content.replace(b' t="e"', b' t="str"')
                content = _UNCALCULATED.sub(rb'<c \1 t="str"><v>#formula without a result</v></c>', content)
            copy.writestr(name, content)
    patched.seek(0)
    return patched


def _check_extent(sheet: bytes, source: str) -> None:
    """The reader allocates the whole rectangle up to the farthest cell."""
    places = re.findall(rb'c [^>]*?\br="([A-Z]{1,3})([0-9]{1,9})"[^>]*(?<!/)>', sheet)
    rows = max((int(row) for _, row in places), default=0)
    letters = max((column for column, _ in places), key=lambda column: (len(column), column), default=b"")
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{source}: a sheet reaches to {letters.decode()}{rows}, over the limit of {MAX_CELLS} cells. "
            "Copy the results to a new workbook."
        )
