"""The results of compression tests on one material."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from wythe.inputs import InputError
from wythe.reliability.assessment.checks import check_cov, check_strength, within


@dataclass(frozen=True)
class Sample:
    """Make one with `of` or `from_statistics`."""

    count: int
    mean: float
    cov: float
    log_mean: float
    log_std: float

    @classmethod
    def of(cls, strengths: Iterable[float]) -> Self:
        """From single results in MPa (Eq. 9-1 and 9-2)."""
        values = [float(value) for value in strengths]
        if len(values) < 2:
            raise InputError(f"At least 2 test results are needed, not {len(values)}.")
        for number, value in enumerate(values, 1):
            check_strength(f"Test result {number}", value)
        mean, logs = statistics.fmean(values), [math.log(value) for value in values]
        cov = statistics.stdev(values) / mean
        return cls(len(values), mean, cov, statistics.fmean(logs), statistics.stdev(logs))

    @classmethod
    def from_statistics(cls, count: int, mean: float, cov: float) -> Self:
        """From a report's summary. The logarithms' scatter is then approximate (Eq. 9-13)."""
        within("The number of tests", count, 2, 10**6)
        if count != int(count):
            raise InputError(f"The number of tests must be whole, not {count}.")
        check_strength("The mean strength", mean)
        check_cov("The CoV", cov)
        variance = math.log1p(cov**2)
        return cls(int(count), mean, cov, math.log(mean) - variance / 2, math.sqrt(variance))
