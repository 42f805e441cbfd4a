"""The check of a number against its stated range."""

from wythe.inputs import InputError


def require_within(name: str, value: float, low: float, high: float, unit: str = "") -> None:
    """Refuse a value outside [low, high], NaN included."""
    if not low <= value <= high:
        raise InputError(f"{name} is {value:g}: give a value from {low:g} to {high:g} {unit}".rstrip())
