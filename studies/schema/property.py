"""A property of a study: a number, or a distribution.

Declare one as `Property`, `Positive` or `NonNegative`. Further limits, as in
`Annotated[Positive, Within(lt=0.5)]`, hold for a number, for a distribution's mean and for every drawn value.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BaseModel, Field, GetCoreSchemaHandler, WrapValidator, model_validator
from pydantic_core import core_schema

from wythe.studies.schema.table import Table

MAX_COV = 3.0
MAX_MAGNITUDE = 1e12
Number = Annotated[float, Field(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]


class Distribution(Table):
    kind: Literal["lognormal", "normal", "weibull", "gumbel", "measured"] = "lognormal"
    """Weibull has two parameters; Gumbel is of largest values. `values` or `file` imply "measured"."""
    mean: Number | None = None
    """The mean of the property itself, not of its logarithm."""
    cov: Annotated[float, Field(ge=0, le=MAX_COV)] | None = None
    """Coefficient of variation, as a fraction: 0.3 is 30 %."""
    std: Annotated[float, Field(ge=0, le=MAX_MAGNITUDE)] | None = None
    """Standard deviation, in place of `cov`; needed where the mean is 0."""
    values: Annotated[list[Number], Field(min_length=2, max_length=100_000)] | None = None
    """Measured values, each drawn equally often."""
    file: str | None = None
    """A CSV or spreadsheet file of measured values, in place of `values`."""
    column: str | None = None
    """The column of that file, where it has several."""

    @model_validator(mode="before")
    @classmethod
    def _infer_kind(cls, table: Any) -> Any:
        if isinstance(table, dict) and (table.get("values") is not None or table.get("file") is not None):
            return {"kind": "measured", **table}
        return table

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.kind == "measured":
            self._check_measured()
        else:
            self._check_moments()
        return self

    def _check_measured(self) -> None:
        if (self.mean, self.cov, self.std) != (None, None, None):
            raise ValueError("measured values bring their own mean and scatter; remove mean, cov and std")
        # The loader has put a file's values in its place by now.
        if self.values is None or self.file is not None or self.column is not None:
            raise ValueError('give either values = [...], or file = "..." and perhaps its column')

    def _check_moments(self) -> None:
        if (self.values, self.file, self.column) != (None, None, None):
            raise ValueError(f'values, file and column belong to kind = "measured", not "{self.kind}"')
        if self.mean is None or (self.cov is None) == (self.std is None):
            raise ValueError(
                "a distribution needs its mean and one of cov and std: { mean = 9.1, cov = 0.3 }"
            )
        if self.mean == 0 and self.cov:
            raise ValueError('a mean of 0 has no CoV; write { kind = "normal", mean = 0.0, std = ... }')
        if self.kind in ("lognormal", "weibull") and std_of(self) > 0:
            if self.mean <= 0:
                raise ValueError(
                    f"a {self.kind} distribution needs a mean above 0, not {self.mean:g}; "
                    'correct the mean or, if the property may be negative, use kind = "normal"'
                )
            if std_of(self) > MAX_COV * self.mean:
                raise ValueError(f"std must be at most {MAX_COV:g} times the mean")


def mean_of(value: "float | Distribution") -> float:
    if not isinstance(value, Distribution):
        return value
    if value.values is not None:
        return math.fsum(value.values) / len(value.values)
    assert value.mean is not None
    return value.mean


def std_of(value: "float | Distribution") -> float:
    """0 for a property that is not random."""
    if not isinstance(value, Distribution):
        return 0.0
    mean = mean_of(value)
    if value.values is not None:
        squares = math.fsum((x - mean) ** 2 for x in value.values)
        std = math.sqrt(squares / len(value.values))
    else:
        std = value.std if value.std is not None else abs(mean) * (value.cov or 0.0)
    return std if std > 1e-12 * max(abs(mean), 1e-100) else 0.0


@dataclass(frozen=True)
class Within:
    """The limits of a property."""

    gt: float = -math.inf
    ge: float = -math.inf
    lt: float = math.inf
    le: float = math.inf

    def holds(self, value: Any) -> Any:
        """For a number, or for each number of an array."""
        return (value > self.gt) & (value >= self.ge) & (value < self.lt) & (value <= self.le)

    def __and__(self, other: "Within") -> "Within":
        lower = max(self.gt, other.gt), max(self.ge, other.ge)
        return Within(*lower, min(self.lt, other.lt), min(self.le, other.le))

    def __str__(self) -> str:
        lower = ("above", self.gt) if self.gt >= self.ge else ("at least", self.ge)
        upper = ("below", self.lt) if self.lt <= self.le else ("at most", self.le)
        return " and ".join(f"{word} {limit:g}" for word, limit in (lower, upper) if math.isfinite(limit))

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> Any:
        return core_schema.no_info_after_validator_function(self._check, handler(source))

    def _check(self, value: float | Distribution | None) -> float | Distribution | None:
        if isinstance(value, Distribution):
            subject = "each measured value " if value.values else "the mean "
            numbers = value.values or [mean_of(value)]
        else:
            subject, numbers = "", [] if value is None else [value]
        for number in numbers:
            if not self.holds(number):
                raise ValueError(f"{subject}must be {self}, not {number:g}")
        return value


def _number_or_distribution(value: Any, _: Any) -> float | Distribution:
    # Choosing the branch here gives one error, where a union would give one for each of its members.
    if isinstance(value, dict | Distribution):
        return Distribution.model_validate(value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(
            f"must be a number without quotes or a distribution such as {{ mean = 9.1, cov = 0.3 }}, "
            f"not {value!r:.60}"
        )
    if not abs(value) <= MAX_MAGNITUDE:
        raise ValueError(f"must be a finite number, at most {MAX_MAGNITUDE:g} in size")
    return float(value)


Property = Annotated[float | Distribution, WrapValidator(_number_or_distribution), Within()]
Positive = Annotated[Property, Within(gt=0)]
NonNegative = Annotated[Property, Within(ge=0)]


def _limits(annotations: tuple[Any, ...]) -> Iterator[Within]:
    for annotation in annotations:
        if isinstance(annotation, Within):
            yield annotation
        else:
            yield from _limits(get_args(annotation))


def properties(table: type[BaseModel]) -> dict[str, Within]:
    """The keys of a table that may be random, each with its limits."""
    found: dict[str, Within] = {}
    for key, field in table.model_fields.items():
        for limits in _limits((field.annotation, *field.metadata)):
            found[key] = found.get(key, Within()) & limits
    return found
