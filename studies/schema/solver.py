"""The [solver] table: how the path is followed."""

from typing import Literal

from wythe.studies.schema.table import Table


class Solver(Table):
    linear: Literal["two-grid", "direct"] = "two-grid"
    """The fast Krylov solver, or the sparse direct solver that checks it."""
