"""Our walls beside the rows of Müller (2022), Tables 6-4 to 6-9."""

from collections.abc import Iterable
from dataclasses import dataclass

from wythe.post import summarise
from wythe.post.statistics.cases import CaseSummary
from wythe.studies import Run

from .campaigns import shipped, wall_key
from .published import PrintedRow, printed_rows
from .verdicts import Comparison

MEAN_TOLERANCE = 0.035
COV_TOLERANCE = 0.2


@dataclass(frozen=True)
class Row:
    printed: PrintedRow
    mean_ratio: Comparison
    cov: Comparison
    # Solved walls by mesh.
    walls: tuple[int, ...]


def compare_rows(runs: Iterable[Run]) -> list[Row]:
    """Those of the printed rows that have enough solved walls."""
    ours = {
        wall_key(case.definition): summary
        for run in runs
        for case, summary in zip(run.study.cases, summarise(run).cases, strict=True)
    }
    rows = (
        compare_row(row, ours[wall_key(shipped(row.study)[row.case].definition)]) for row in printed_rows()
    )
    return [row for row in rows if row is not None]


def compare_row(printed: PrintedRow, ours: CaseSummary) -> Row | None:
    statistics, deterministic = ours.statistics, ours.deterministic_capacity
    if deterministic is None or statistics is None or statistics.cov is None or not statistics.mean.interval:
        return None
    low, high = statistics.mean.interval
    mean = Comparison(
        statistics.mean.value / deterministic,
        (low / deterministic, high / deterministic),
        (printed.mean_ratio - MEAN_TOLERANCE, printed.mean_ratio + MEAN_TOLERANCE),
    )
    band = printed.cov * (1 - COV_TOLERANCE), printed.cov * (1 + COV_TOLERANCE)
    cov = Comparison(statistics.cov.value, statistics.cov.interval, band)
    return Row(printed, mean, cov, tuple(mesh.completed for mesh in ours.meshes.values()))
