"""Numbers that tell a wall's capacity from its units' strengths alone, at no cost."""

from functools import lru_cache

import numpy as np

from wythe.fem.units import Units
from wythe.sampling.control_variates import ControlVariates
from wythe.sampling.distributions import Array
from wythe.sampling.streams import Streams
from wythe.studies.geometry import build_units
from wythe.studies.realisation import DrawOutOfRange, Realiser
from wythe.studies.schema.definition import Definition
from wythe.studies.schema.property import Distribution, mean_of
from wythe.studies.schema.table import Table

# Walls that are drawn but never solved, for the covariates' own means.
FREE_SAMPLES = 4000
# Chosen on the reference wall and the pillar. They change how narrow an interval is, never what it estimates.
_SHARPNESS = 15
_NEIGHBOUR = 0.15


def covariates_of(strength: Array, units: Units) -> Array:
    """From strengths of shape (walls, units) to (walls, covariates), the most telling first."""
    order = np.argsort(units.course, kind="stable")
    starts = np.flatnonzero(np.diff(units.course[order], prepend=-1))
    areas = np.add.reduceat(units.plan_area[order], starts)
    # A weak unit costs a course more than a strong one gives it, hence the harmonic mean.
    forces = areas**2 / np.add.reduceat((units.plan_area / strength)[:, order], starts, axis=1)
    padded = np.pad(forces, ((0, 0), (1, 1)), mode="reflect")
    confined = (1 - 2 * _NEIGHBOUR) * forces + _NEIGHBOUR * (padded[:, 2:] + padded[:, :-2])
    return np.column_stack([_soft_minimum(forces), _soft_minimum(confined)])


def _soft_minimum(forces: Array) -> Array:
    """Any of the weakest few courses may be the one that fails."""
    least = forces.min(axis=1)
    return least * ((least[:, None] / forces) ** _SHARPNESS).sum(axis=1) ** (-1 / _SHARPNESS)


def control_variates(
    definition: Definition, fine: dict[int, float], coarse: dict[int, float]
) -> ControlVariates:
    """From the capacities of the solved walls by sample. A fine wall counts only with its coarse twin."""
    pairs = sorted(fine.keys() & coarse.keys())
    samples = pairs + sorted(coarse.keys() - fine.keys())
    source = _source(definition.model_dump_json())
    return ControlVariates(
        np.array([fine[sample] for sample in pairs]),
        np.array([coarse[sample] for sample in samples]),
        np.vstack([*map(source.of_sample, samples), source.free]),
    )


class _Source:
    def __init__(self, definition: Definition) -> None:
        self._units = build_units(definition)
        # Each property has a stream of its own, so the strengths are the same without the others.
        tables = {key: _at_means(getattr(definition, key)) for key in ("masonry", "joints", "load")}
        definition = definition.model_copy(update=tables)
        self._realiser = Realiser(definition, self._units)
        self._known: dict[int, Array] = {}
        unsolved = Realiser(definition, self._units, Streams("mc", -1 - definition.sampling.seed))
        self.free = np.vstack([self._free_rows(unsolved, start) for start in range(0, FREE_SAMPLES, 200)])

    def of_sample(self, sample: int) -> Array:
        if sample not in self._known:
            self._known[sample] = covariates_of(self._strength(self._realiser, sample)[None], self._units)
        return self._known[sample]

    def _strength(self, realiser: Realiser, sample: int) -> Array:
        return np.broadcast_to(realiser.inputs(sample)["masonry.strength"], len(self._units))

    def _free_rows(self, realiser: Realiser, start: int) -> Array:
        strengths = []
        for sample in range(start, start + 200):
            try:
                strengths.append(self._strength(realiser, sample))
            except DrawOutOfRange:
                continue  # Such a wall would fail, so it is no part of what the solved walls stand for.
        return covariates_of(np.reshape(strengths, (-1, len(self._units))), self._units)


def _at_means(table: Table) -> Table:
    random = {key: value for key, value in table if isinstance(value, Distribution) and key != "strength"}
    return table.model_copy(update={key: mean_of(value) for key, value in random.items()})


@lru_cache(maxsize=64)
def _source(definition: str) -> _Source:
    return _Source(Definition.model_validate_json(definition))
