"""Judges an estimate against a band of allowed values, by its confidence interval."""

from dataclasses import dataclass
from enum import StrEnum

Range = tuple[float, float]


class Verdict(StrEnum):
    MET = "met"
    OPEN_INSIDE = "open, inside"
    OPEN_OUTSIDE = "open, outside"
    MISS = "miss"


@dataclass(frozen=True)
class Comparison:
    """Without an interval, sampling error is unknown and nothing is decided."""

    value: float
    interval: Range | None
    band: Range

    @property
    def verdict(self) -> Verdict:
        least, most = self.band
        if self.interval is not None:
            low, high = self.interval
            if least <= low and high <= most:
                return Verdict.MET
            if high < least or low > most:
                return Verdict.MISS
        return Verdict.OPEN_INSIDE if least <= self.value <= most else Verdict.OPEN_OUTSIDE
