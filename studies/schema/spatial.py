"""How alike the units of one wall are. These keys apply to every random property of their table."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wythe.studies.schema.table import Table

Fraction = Annotated[float, Field(ge=0, le=1)]
Lengths = Annotated[list[Annotated[float, Field(ge=1e-3, le=1e9)]], Field(min_length=3, max_length=3)]


class Spatial(Table):
    unit_correlation: Fraction = 0.0
    """Correlation between any two units of one wall. At 1, a wall is homogeneous."""
    batch_correlation: Fraction | None = None
    """Correlation between two units of one batch; at least `unit_correlation`."""
    courses_per_batch: Annotated[int, Field(ge=1, le=100_000)] | None = None
    """Courses laid from one batch of mortar or units, counted from the bottom."""
    course_correlation: Fraction | None = None
    """Correlation between two units of one course; at least `batch_correlation` and `unit_correlation`."""
    correlation_length: Lengths | None = None
    """Correlation by the distance of unit centres: lengths along, across and up the wall, mm."""
    correlation_function: Literal["exponential", "gaussian"] = "exponential"
    """exp(−r) or exp(−r²), with r the distance in correlation lengths."""

    @model_validator(mode="after")
    def _check_levels(self) -> Self:
        if (self.batch_correlation is None) != (self.courses_per_batch is None):
            raise ValueError("batch_correlation and courses_per_batch go together; give both or neither")
        wider, least = "unit_correlation", self.unit_correlation
        for key in ("batch_correlation", "course_correlation"):
            value = getattr(self, key)
            if value is None:
                continue
            if value < least:
                raise ValueError(f"{key} includes {wider}, so it must be at least {least:g}, not {value:g}")
            wider, least = key, value
        return self
