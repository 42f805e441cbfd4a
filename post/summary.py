"""The statistics of a run, finished or partial."""

import os
from dataclasses import asdict, dataclass
from typing import Any

from wythe.post.statistics.cases import CaseSummary, summarise_case
from wythe.post.statistics.sweeps import SweepFit, fit_sweeps
from wythe.studies.store.reader import Run, open_run

FORMAT_VERSION = 1


@dataclass(frozen=True)
class Summary:
    """`partial` says that planned walls are missing; `succeeded`, that none is missing or failed."""

    name: str
    title: str
    partial: bool
    succeeded: bool
    cases: tuple[CaseSummary, ...]
    sweep_fits: tuple[SweepFit, ...]
    warnings: tuple[str, ...]

    def as_dict(self) -> dict[str, Any]:
        """What `wythe summary --json` prints."""
        return {"format_version": FORMAT_VERSION} | asdict(self)

    def __str__(self) -> str:
        from wythe.post.summary_text import summary_text

        return summary_text(self)


def summarise(run: Run | str | os.PathLike[str]) -> Summary:
    """Sum up a run, or the run in a folder. `print` the result to read it."""
    run = run if isinstance(run, Run) else open_run(run)
    cases = tuple(summarise_case(run, index) for index in range(len(run.study.cases)))
    return Summary(
        name=run.study.name,
        title=run.study.title,
        partial=any(case.partial for case in cases),
        succeeded=all(case.succeeded for case in cases),
        cases=cases,
        sweep_fits=fit_sweeps(run.study.cases, cases),
        warnings=tuple(run.warnings),
    )


def print_summary(summary: Summary, details: bool = False) -> None:
    """One case in full; several as a table, or each in full with `details`."""
    from wythe.post.summary_text import print_text, summary_text

    print_text(summary_text(summary, details))
