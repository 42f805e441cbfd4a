"""Tables as plain lines. They never wrap or drop a digit, and users' text in them is never markup."""

import sys
from collections.abc import Sequence

_SPACES_AND_JOINERS = "\u00a0\u2009\u200c\u200d\u202f\u3000"


def printable(text: str) -> str:
    """Spell out the characters that would steer a terminal."""
    return "".join(c if c.isprintable() or c in _SPACES_AND_JOINERS else repr(c)[1:-1] for c in text)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """The first column to the left, the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([first.ljust(widths[0]), *map(str.rjust, others, widths[1:])]).rstrip()
        for first, *others in rows
    ]


def print_text(text: str) -> None:
    """Also where the output's encoding lacks a character, as in a batch job's C locale."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))
