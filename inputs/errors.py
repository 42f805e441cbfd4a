"""The error that bad input raises everywhere."""


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the key or row, and the cure."""
