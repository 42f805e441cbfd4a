"""Reading what users hand in: text, tables, and the error for bad input."""

from wythe.inputs.errors import InputError

__all__ = ["InputError"]
