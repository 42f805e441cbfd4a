"""Times and amounts of memory as SLURM writes them."""

import math
import re

from wythe.inputs.errors import InputError

_YEAR = 365 * 24 * 60


def parse_minutes(text: str) -> int:
    """Any of sbatch's forms: M, M:S, H:M:S, D-H, D-H:M and D-H:M:S."""
    found = re.fullmatch(r"(?:([0-9]{1,6})-)?([0-9]{1,6}(?::[0-9]{1,6}){0,2})", text.strip())
    minutes = 0
    if found:
        fields = [int(field) for field in found[2].split(":")]
        seconds_in = (3600, 60, 1) if found[1] or len(fields) == 3 else (60, 1)
        seconds = sum(field * unit for field, unit in zip(fields, seconds_in, strict=False))
        minutes = 1440 * int(found[1] or 0) + math.ceil(seconds / 60)
    if not 0 < minutes <= _YEAR:
        raise InputError(f"{text!r} is not a time limit; write minutes, HH:MM:SS or DAYS-HH:MM:SS")
    return minutes


def format_minutes(minutes: int) -> str:
    days, rest = divmod(minutes, 1440)
    return f"{f'{days}-' if days else ''}{rest // 60:02d}:{rest % 60:02d}:00"


def parse_megabytes(text: str) -> int:
    found = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?) ?(?:([MGT])I?B?)?", text.strip().upper())
    megabytes = math.ceil(float(found[1]) * 1024 ** "MGT".index(found[2] or "M")) if found else 0
    if megabytes <= 0:
        raise InputError(f"{text!r} is not an amount of memory; write it like 1500M or 2G")
    return megabytes
