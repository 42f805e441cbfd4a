"""The reliability of a designed wall, per failure mode and as a series system (Brehm 2011, section 6.6)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from wythe.inputs import InputError
from wythe.reliability.limit_states import RandomVariable, analyse
from wythe.reliability.shear.capacity import Capacity
from wythe.reliability.shear.margins import DesignedWall, Margin, margins
from wythe.reliability.shear.wall import choose


@dataclass(frozen=True)
class ModeReliability:
    """`sensitivities` are the factors α: positive for what resists, negative for what loads."""

    beta: float
    failure_probability: float
    sensitivities: dict[str, float]


@dataclass(frozen=True)
class WallReliability:
    """Over 50 years. The system's probability is the sum of the modes' (Eq. 6-14)."""

    beta: float
    failure_probability: float
    governing_mode: str
    modes: dict[str, ModeReliability]
    method: str
    load_model: str
    utilisation: float
    design: Capacity


def wall_reliability(designed: DesignedWall, method: str = "form") -> WallReliability:
    """Each mode by `form` or `sorm`."""
    method = choose("method", method, ("form", "sorm"))
    # A mode that needs several limit states to fail is at least as reliable as the best of them.
    modes = {
        mode: max((_solve(designed, mode, part, method) for part in parts), key=lambda result: result.beta)
        for mode, parts in margins(designed).items()
    }
    beta = series_index([mode.beta for mode in modes.values()])
    return WallReliability(
        beta=beta,
        failure_probability=float(special.ndtr(-beta)),
        governing_mode=min(modes, key=lambda mode: modes[mode].beta),
        modes=modes,
        method=method,
        load_model=designed.load_model,
        utilisation=designed.utilisation,
        design=designed.design,
    )


def series_index(betas: list[float]) -> float:
    """β of the summed probabilities. Past one half the modes count as independent, lest the sum pass 1."""
    total = special.ndtr(np.negative(betas)).sum()
    if total <= 0.5:
        return float(-special.ndtri(total))
    return min(0.0, float(special.ndtri_exp(special.log_ndtr(betas).sum())))


def random_variables(designed: DesignedWall, names: Iterable[str]) -> list[RandomVariable]:
    variables = []
    for name in names:
        given = designed.preset.variables[name]
        law: Any = ("gev", given.shape) if given.distribution == "bounded-extreme" else (given.distribution,)
        variables.append(RandomVariable(name, given.mean, given.cov, *law))
    return variables


def _solve(designed: DesignedWall, mode: str, margin: Margin, method: Any) -> ModeReliability:
    result = analyse(margin.function, random_variables(designed, margin.variables), method)
    if result.beta is None or result.probability is None:
        raise InputError(
            f"{method.upper()} has no answer for {mode} at slenderness {designed.wall.slenderness:g} "
            f"and axial load {designed.dead_load:g}: with so little scatter or load it may never fail. "
            "Check the variables' CoVs and the utilisation" + (", or use FORM" if method == "sorm" else "")
        )
    return ModeReliability(result.beta, result.probability, dict(result.sensitivities))
