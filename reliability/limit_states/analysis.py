"""Runs one method on a limit state."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal, get_args

import numpy as np
import openturns as ot
from scipy import special

from wythe.inputs import InputError
from wythe.reliability.limit_states.design_point import design_point, second_order_probability
from wythe.reliability.limit_states.result import NotConverged, Reliability
from wythe.reliability.limit_states.simulation import (
    Estimate,
    importance_sampling,
    monte_carlo,
    subset_simulation,
)
from wythe.reliability.limit_states.space import LimitState, StandardSpace
from wythe.reliability.limit_states.variables import Variable

Method = Literal["form", "sorm", "importance", "subset", "monte-carlo"]
METHODS: tuple[Method, ...] = get_args(Method)

# The function, its usual number of samples, and its limit. Subset simulation keeps all in memory.
_SAMPLERS = {
    "importance": (importance_sampling, 20_000, 10**8),
    "subset": (subset_simulation, 20_000, 10**6),
    "monte-carlo": (monte_carlo, 1_000_000, 10**8),
}


def analyse(
    limit_state: LimitState,
    variables: Sequence[Variable],
    method: Method = "form",
    *,
    samples: int | None = None,
    seed: int = 0,
) -> Reliability:
    """The probability of `limit_state(x) < 0`. Look at the result's `converged` first.

    FORM and SORM see one design point of a smooth function: solve the branches of a `min` or `max`
    one by one, or sample. OpenTURNS has one random generator per process, so do not call this from threads.
    """
    if method not in METHODS:
        raise InputError(f"The method {method!r} is unknown. Choose one of {', '.join(METHODS)}.")
    if not 0 <= seed < 2**32:
        raise InputError(f"The seed must be between 0 and {2**32 - 1}, not {seed}.")
    space = StandardSpace(limit_state, variables)
    try:
        with _quiet_and_seeded(seed):
            found = _simulate(space, method, samples) if method in _SAMPLERS else _approximate(space, method)
    except NotConverged as cause:
        return Reliability(method, "not-converged", evaluations=space.evaluations, message=str(cause))
    # Close to certain failure the probability rounds to one, and only the design point still gives β.
    beta = float(
        -special.ndtri(found.probability) if found.probability < 1 - 1e-9 else -found.alpha @ found.u
    )
    names = [variable.name for variable in space.random]
    return Reliability(
        method,
        "converged",
        beta,
        found.probability,
        {variable.name: 0.0 for variable in variables} | dict(zip(names, found.alpha.tolist(), strict=True)),
        {name: float(values[0]) for name, values in space.physical(found.u[np.newaxis]).items()},
        found.cov,
        space.evaluations,
    )


def _approximate(space: StandardSpace, method: Method) -> Estimate:
    point = design_point(space)
    probability = special.ndtr(-point.beta) if method == "form" else second_order_probability(space, point)
    return Estimate(float(probability), None, point.u, point.alpha)


def _simulate(space: StandardSpace, method: Method, samples: int | None) -> Estimate:
    sampler, usual, limit = _SAMPLERS[method]
    if samples is not None and not 100 <= samples <= limit:
        raise InputError(f"The method {method} takes 100 to {limit:,} samples, not {samples}.")
    space.met_undefined = False
    estimate = sampler(space, samples or usual)
    if space.met_undefined:
        raise NotConverged("the limit state is not a number for some samples")
    return estimate


@contextmanager
def _quiet_and_seeded(seed: int) -> Iterator[None]:
    """OpenTURNS keeps its log level and its generator globally; the caller gets both back."""
    flags, state = ot.Log.Flags(), ot.RandomGenerator.GetState()
    ot.Log.Show(ot.Log.NONE)
    ot.RandomGenerator.SetSeed(seed)
    try:
        yield
    finally:
        ot.Log.Show(flags)
        ot.RandomGenerator.SetState(state)
