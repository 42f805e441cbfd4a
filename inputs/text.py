"""Users' text files, however an editor or a spreadsheet saved them."""

import codecs
import os
import re
import sys

from wythe.inputs.errors import InputError

MAX_BYTES = 20 * 2**20
STANDARD_INPUT = "-"

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = [f"cp{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 932, 949, 950)]
_CODE_PAGES.append("gb18030")

FilePath = str | os.PathLike[str]


def read_text(path: FilePath) -> str:
    """The file's text with `\\n` line ends and no byte-order mark. The path `-` is standard input."""
    return decode(read_bytes(path), source_name(path))


def source_name(path: FilePath) -> str:
    """What messages call the file."""
    return "standard input" if path == STANDARD_INPUT else os.fspath(path)


def read_bytes(path: FilePath) -> bytes:
    name = source_name(path)
    try:
        if path == STANDARD_INPUT:
            data = sys.stdin.buffer.read(MAX_BYTES + 1)
        else:
            with open(path, "rb") as file:
                data = file.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{name}: no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{name} is a folder. Name a file in it.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{name} cannot be read: {getattr(error, 'strerror', None) or error}.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{name} is larger than the limit of {MAX_BYTES // 2**20} MB. Is it the right file?")
    return data


def decode(data: bytes, name: str) -> str:
    declared = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = declared or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{name}: byte {error.start} is not valid {error.encoding.upper()}. Save it again as UTF-8."
            ) from None
        text = _decode_code_page(data)
    if "\0" in text:
        raise InputError(f"{name} is not a text file. Save it as plain text in UTF-8.")
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _unmarked_utf16(data: bytes) -> str | None:
    """In UTF-16 every second byte of digits and Latin letters is zero."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) <= len(data) // 4 or min(even, odd) > len(data) // 20:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_code_page(data: bytes) -> str:
    """A wrong guess garbles a label at worst: all these pages agree on digits and separators."""
    from charset_normalizer import from_bytes

    matches = from_bytes(data, cp_isolation=_CODE_PAGES)
    best = matches.best()
    western = data.decode("cp1252", errors="replace")
    # A few accents are too little for statistics, so the commonest page wins if it reads as words.
    if best is None or _reads_as_western(western):
        return western
    return data.decode(best.encoding, errors="replace")


def _reads_as_western(text: str) -> bool:
    return not re.search(r"[^\x00-\x7f]{3}|\ufffd|[a-z][³¹œŸ¿£¥][a-z]", text)
