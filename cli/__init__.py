"""The `wythe` command line."""

from wythe.cli.app import main

__all__ = ["main"]
