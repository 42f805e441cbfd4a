"""A summary as plain text, the same on a terminal and in a log."""

import math
from collections.abc import Sequence

from wythe.post.plain_text import aligned, print_text, printable
from wythe.post.statistics.capacity import CapacityStatistics
from wythe.post.statistics.cases import CaseSummary, MeshSummary
from wythe.post.statistics.sweeps import SweepFit
from wythe.post.summary import Summary
from wythe.sampling.estimators import Estimate

__all__ = ["print_text", "summary_text"]

_NONE = "-"
_CAUSES_SHOWN = 3


def summary_text(summary: Summary, details: bool = False) -> str:
    lines = [summary.title + (" (PARTIAL RUN)" if summary.partial else "")]
    if details or len(summary.cases) == 1:
        for case in summary.cases:
            lines += ["", f"Case {case.name}"] if len(summary.cases) > 1 else []
            lines += _case_in_full(case)
    else:
        lines += _overview(summary.cases)
    lines += _sweep_fits(summary.sweep_fits)
    lines += [f"Warning: {warning}" for warning in summary.warnings]
    return "\n".join(map(printable, lines))


def _case_in_full(case: CaseSummary) -> list[str]:
    lines = [_mesh_line(name, mesh) for name, mesh in case.meshes.items()]
    lines += ["", *aligned(_capacity_rows(case)), ""]
    if case.statistics is not None:
        lines += _remarks(case.statistics)
    fine = case.meshes[case.mesh]
    for label, counts in (("Failure modes", fine.failure_modes), ("Capacity taken at", fine.capacity_rules)):
        if counts:
            lines.append(f"{label} (fine mesh): " + ", ".join(f"{word} {n}" for word, n in counts.items()))
    if fine.mean_measures:
        means = (f"{name.replace('_', ' ')} {mean:.4g}" for name, mean in fine.mean_measures.items())
        lines.append("Means (fine mesh): " + ", ".join(means))
    lines += [f"Note: {note}" for note in (*case.notes, *_causes(case))]
    return lines if lines[-1] else lines[:-1]


def _mesh_line(name: str, mesh: MeshSummary) -> str:
    line = f"{name.capitalize()} mesh: {mesh.completed} of {mesh.planned} random walls solved"
    line += f", {mesh.failed} failed"
    line += f", {mesh.missing} missing" if mesh.missing else ""
    return line + (
        "" if mesh.seconds_per_sample is None else f"; median {mesh.seconds_per_sample:.3g} s each"
    )


def _capacity_rows(case: CaseSummary) -> list[list[str]]:
    statistics, deterministic = case.statistics, case.deterministic_capacity
    bootstrap = statistics.bootstrap if statistics else None
    decimals = _decimals(case)

    def force(value: float) -> str:
        return f"{value / 1000:.{decimals}f}"

    def row(label: str, estimate: Estimate | float | None, resampled: str = "") -> list[str]:
        if estimate is None:
            return [label, _NONE, "", "", ""]
        value, interval = (
            (estimate, None) if isinstance(estimate, float) else (estimate.value, estimate.interval)
        )
        show = _percent if "%" in label[-1] else force
        ratio = f"{value / deterministic:.3f}" if deterministic and show is force else ""
        ranges = interval, getattr(bootstrap, resampled, None)
        return [label, show(value), ratio, *(" to ".join(map(show, ends or ())) for ends in ranges)]

    heading = ["Capacity, fine mesh", "", "/ determ.", f"{100 * case.confidence:g} % interval"]
    rows = [[*heading, "bootstrap" if bootstrap else ""], row("deterministic, kN", deterministic)]
    if statistics is not None:
        rows += [
            row("mean, kN", statistics.mean, "mean"),
            row("CoV, %", statistics.cov, "cov"),
            row("5 % fractile, kN", statistics.fractile, "fractile"),
            row("assessment value, kN", statistics.assessment_value),
        ]
        if case.homogeneous_assessment_value is not None:
            rows.append(row("  if homogeneous, kN", case.homogeneous_assessment_value))
    return rows


def _remarks(statistics: CapacityStatistics) -> list[str]:
    lines = []
    coarse = statistics.multifidelity
    if coarse is not None and coarse.used and coarse.correlation is not None:
        worth = coarse.equivalent_fine_walls
        lines.append(
            f"Multi-fidelity: correlation {coarse.correlation:.3f} over {coarse.pairs} pairs, coarse / fine "
            f"{coarse.coarse_over_fine:.3f}"
            + (f"; the mean is as sure as from {worth:.0f} fine walls" if worth else "")
        )
    if statistics.fractile is not None:
        lines.append(f"Fractile: {statistics.fractile.method}")
    if statistics.fits:
        tests = ", ".join(f"{fit.kind} {fit.p_value:.2g}" for fit in statistics.fits)
        lines.append(f"Anderson-Darling p (fine mesh), best fit first: {tests}")
    return lines


def _causes(case: CaseSummary) -> list[str]:
    lines = []
    for name, mesh in case.meshes.items():
        causes = list(mesh.failure_causes.items())
        lines += [f"{count} failed on the {name} mesh: {cause}" for cause, count in causes[:_CAUSES_SHOWN]]
        if len(causes) > _CAUSES_SHOWN:
            lines.append(f"`wythe samples` lists the other causes on the {name} mesh.")
    return lines


def _overview(cases: Sequence[CaseSummary]) -> list[str]:
    heading = [
        "case",
        "fine",
        "coarse",
        "failed",
        "determ.",
        "mean",
        "+/-",
        "ratio",
        "CoV %",
        "fractile",
        "R_a",
    ]
    rows = [heading, *map(_overview_row, cases)]
    if not any(len(case.meshes) > 1 for case in cases):
        rows = [row[:2] + row[3:] for row in rows]
    levels = " or ".join(sorted({f"{100 * case.confidence:g}" for case in cases}))
    return [
        "",
        *aligned(rows),
        "",
        f"Walls solved / planned. Capacities of the fine mesh in kN; +/- is the mean's {levels} % interval;",
        "ratio is mean / deterministic; R_a is the assessment value. `wythe summary --details` gives more.",
        *(f"Note, {case.name}: {note}" for case in cases for note in (*case.notes, *_causes(case))),
    ]


def _overview_row(case: CaseSummary) -> list[str]:
    statistics, decimals = case.statistics, _decimals(case)

    def force(value: Estimate | float | None) -> str:
        value = value.value if isinstance(value, Estimate) else value
        return _NONE if value is None else f"{value / 1000:.{decimals}f}"

    mean = statistics.mean if statistics else None
    meshes = (case.meshes.get(name) for name in ("fine", "coarse"))
    return [
        case.name,
        *(f"{mesh.completed}/{mesh.planned}" if mesh else _NONE for mesh in meshes),
        str(case.failed),
        force(case.deterministic_capacity),
        force(mean),
        force(mean.interval[1] - mean.value if mean and mean.interval else None),
        _NONE if case.mean_ratio is None else f"{case.mean_ratio:.3f}",
        _NONE if case.cov is None else _percent(case.cov),
        force(statistics.fractile if statistics else None),
        force(statistics.assessment_value if statistics else None),
    ]


def _sweep_fits(fits: Sequence[SweepFit]) -> list[str]:
    if not fits:
        return []
    rows = [["cases", "a", "b", "c", "d", "largest misfit"]]
    for fit in fits:
        shared = " ".join(f"{key}={value}" for key, value in fit.values.items())
        covs = f"v = {min(fit.unit_covs):.2g} to {max(fit.unit_covs):.2g}" + (
            ", partial" if fit.partial else ""
        )
        numbers = fit.law.a, fit.law.b, fit.law.c, fit.law.d, fit.law.largest_misfit
        rows.append([f"{shared} {covs}".strip(), *(f"{number:.3f}" for number in numbers)])
    title = "Over the strength's CoV v (fine mesh): ratio = exp(-a v^b), fractile's CoV = c v, CoV = d v"
    return ["", title, *aligned(rows)]


def _decimals(case: CaseSummary) -> int:
    """Four significant digits in kN, and at least one decimal."""
    size = (case.deterministic_capacity or case.mean_capacity or 1e6) / 1000
    return max(1, 3 - math.floor(math.log10(abs(size))))


def _percent(fraction: float) -> str:
    return f"{100 * fraction:.2f}"
