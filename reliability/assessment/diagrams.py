"""The design diagrams of Müller (2022), section 9.3 and Annex E, for any prior and target."""

import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wythe.reliability.assessment import method
from wythe.reliability.assessment.checks import choose
from wythe.reliability.assessment.priors import PRIORS, Prior, Priors, update
from wythe.reliability.assessment.sample import Sample
from wythe.reliability.assessment.target import EXISTING_STRUCTURE, Target

_COUNTS = (3, 4, 6, 10, 15, 30)
_SAMPLE_COVS = np.linspace(0, 0.7, 36)
_RESULTS = {
    "assessment_ratio": "Assessment over mean strength, $f_a/f_m$",
    "characteristic_ratio": "Characteristic over mean strength, $f_k/f_m$",
    "partial_factor": r"Partial factor $\gamma_M$",
}


def design_diagram(
    tests: str = "units-and-mortar",
    prior: str | Priors = "historic-brick",
    target: Target = EXISTING_STRUCTURE,
) -> Figure:
    """`tests` is `units-and-mortar`, `masonry`, or `units` with an estimated mortar strength."""
    priors = prior if isinstance(prior, Priors) else choose("The prior", prior, PRIORS)
    draw = choose(
        "The kind of tests", tests, {"units-and-mortar": _two_steps, "masonry": _masonry, "units": _units}
    )
    figure = draw(priors, target)
    name = prior if isinstance(prior, str) else "given"
    figure.suptitle(f"Tests: {tests}. Prior: {name}. Target β = {target.beta:g} in {target.years} a.")
    return figure


def _masonry(priors: Priors, target: Target) -> Figure:
    return _one_step(
        lambda sample: method.assess(masonry=sample, prior=priors, target=target), priors.masonry
    )


def _units(priors: Priors, target: Target) -> Figure:
    return _one_step(
        lambda sample: method.assess(units=sample, estimated_mortar=1, prior=priors, target=target),
        priors.unit,
    )


def _one_step(assess: Callable[[Sample], method.Assessment], prior: Prior) -> Figure:
    figure = Figure(figsize=(13, 4.6), layout="constrained")
    curves = {count: [assess(sample) for sample in samples] for count, samples in _samples(prior).items()}
    for axes, (key, title) in zip(figure.subplots(1, 3), _RESULTS.items(), strict=True):
        for count, results in curves.items():
            axes.plot(_SAMPLE_COVS, [getattr(result, key) for result in results], label=f"n = {count}")
        _label(axes, title, "CoV of the test results, $V$")
        axes.legend()
    return figure


def _two_steps(priors: Priors, target: Target) -> Figure:
    """The upper row turns each material's tests into one CoV; the lower combines the two."""
    figure = Figure(figsize=(13, 9), layout="constrained")
    upper, lower = figure.subfigures(2, 1, squeeze=False).flat
    materials = (("unit", "v_b", priors.unit), ("mortar", "v_j", priors.mortar))
    for axes, (material, symbol, prior) in zip(upper.subplots(1, 2), materials, strict=True):
        for count, samples in _samples(prior).items():
            variances = [update(material, sample, prior, 1).predictive_variance for sample in samples]
            axes.plot(_SAMPLE_COVS, np.sqrt(np.expm1(variances)), label=f"n = {count}")
        _label(axes, f"Step 1: {material} CoV with statistical uncertainty", "CoV of the test results, $V$")
        axes.set(ylabel=f"${symbol}$", ylim=(0, 1))
        axes.legend()
    covs = np.linspace(0, 1, 61)
    of_unit, of_mortar = np.meshgrid(np.log1p(covs**2), np.log1p(covs**2))
    variance = (
        method.PREDICTION_COV**2 + method.UNIT_EXPONENT**2 * of_unit + method.MORTAR_EXPONENT**2 * of_mortar
    )
    characteristic = np.vectorize(lambda square: method.characteristic_ratio(math.sqrt(square)))(variance)
    factor = np.vectorize(lambda square: method.partial_factor(math.sqrt(square), target))(variance)
    surfaces = (characteristic / factor, characteristic, factor)
    for axes, title, surface in zip(lower.subplots(1, 3), _RESULTS.values(), surfaces, strict=True):
        axes.clabel(axes.contour(covs, covs, surface, levels=14, colors="black", linewidths=0.8), fontsize=8)
        _label(axes, f"Step 2: {title}", "$v_b$")
        axes.set_ylabel("$v_j$")
    return figure


def _samples(prior: Prior) -> dict[int, list[Sample]]:
    counts = [count for count in _COUNTS if prior.dof + count >= 4]
    return {count: [Sample.from_statistics(count, 10, cov) for cov in _SAMPLE_COVS] for count in counts}


def _label(axes: Axes, title: str, abscissa: str) -> None:
    axes.set_title(title, fontsize=10)
    axes.set_xlabel(abscissa)
    axes.margins(x=0)
    axes.grid(alpha=0.3)
