"""A property of a study: a number, or a distribution."""

from typing import Annotated

from pydantic import Field

from wythe.studies.schema.table import Table


class Distribution(Table):
    mean: float
    cov: float


Property = float | Distribution
Positive = Annotated[float, Field(gt=0)] | Distribution
NonNegative = Annotated[float, Field(ge=0)] | Distribution
