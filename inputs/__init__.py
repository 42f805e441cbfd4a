"""Reading what users hand in: text, tables, and the error for bad input."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from wythe.inputs.errors import InputError
from wythe.inputs.text import read_text

if TYPE_CHECKING:
    from wythe.inputs.tables import Column, read_column, read_columns

__all__ = ["Column", "InputError", "read_column", "read_columns", "read_text"]


def __getattr__(name: str) -> Any:
    # The table reader needs numpy, which `wythe --help` must not wait for.
    if name in __all__:
        return getattr(import_module("wythe.inputs.tables"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
