"""Which walls a case wants solved."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from wythe.studies.schema.definition import Definition
from wythe.studies.study import Case

DETERMINISTIC = -1
FINE = "fine"
COARSE = "coarse"


@dataclass(frozen=True, order=True)
class Task:
    """One wall: a sample of a case, on the mesh "fine" or "coarse"."""

    case: int
    sample: int
    mesh: str = FINE


class Result(Protocol):
    @property
    def status(self) -> str: ...

    @property
    def capacity(self) -> float: ...

    @property
    def counts(self) -> Mapping[str, int]: ...


def divisions(definition: Definition, mesh: str) -> tuple[int, int, int]:
    """Elements along, across and up a stretcher."""
    chosen = (
        definition.wall.elements_per_unit if mesh == FINE else definition.sampling.coarse_elements_per_unit
    )
    if chosen is None:
        from wythe.studies.geometry import coarsest_divisions

        return coarsest_divisions(definition)
    along, across, up = chosen
    return along, across, up


def planned_tasks(case_index: int, case: Case, results: Mapping[Task, Result]) -> list[Task]:
    """All the walls that the case wants, given the results so far."""
    sampling = case.definition.sampling
    tasks = [Task(case_index, sample, FINE) for sample in range(DETERMINISTIC, sampling.samples)]
    if sampling.multifidelity:
        count = sampling.coarse_samples or sampling.samples
        tasks += [Task(case_index, sample, COARSE) for sample in range(count)]
    return tasks


def can_extend(old: Case, new: Case) -> bool:
    """Whether the walls solved for `old` are walls of `new` too, and `new` wants no fewer."""
    before, after = old.definition.sampling, new.definition.sampling
    free = {"samples", "coarse_samples", "precision"}
    ignored = {"sampling": free, "run": True}
    return (
        old.definition.model_dump(exclude=ignored) == new.definition.model_dump(exclude=ignored)
        and after.samples >= before.samples
        and (before.method != "lhs" or after.samples == before.samples)
    )
