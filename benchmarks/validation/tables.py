"""The comparisons as Markdown."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from . import experiments, large_units
from .parameter_rows import Row
from .published import TestedWall, printed_rows, tested_walls
from .tally import LEAST_SHARE_OF_PEAKS, Tally
from .verdicts import Comparison, Verdict


def _table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _judged(comparison: Comparison, scale: float = 1, digits: int = 3) -> tuple[str, str]:
    text = f"{scale * comparison.value:.{digits}f}"
    if comparison.interval is not None:
        text += " ({})".format("–".join(f"{scale * end:.{digits}f}" for end in comparison.interval))
    verdict = comparison.verdict
    return text, f"**{verdict}**" if verdict is Verdict.MISS else str(verdict)


def _counted(comparisons: Iterable[Comparison]) -> str:
    counts = Counter(comparison.verdict for comparison in comparisons)
    return "; ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])


def _met(is_met: bool) -> str:
    return "met" if is_met else "**miss**"


def overview(
    strengths: Mapping[str, experiments.Strengths],
    rows: Sequence[Row],
    series: Sequence[large_units.Series],
    tallies: Mapping[str, Tally],
) -> str:
    tests = {reading: experiments.over_layouts(own) for reading, own in strengths.items()}
    walls = sum(tally.walls for tally in tallies.values())
    peaks = walls - sum(len(tally.unproven) for tally in tallies.values())
    share, compared = peaks / walls, f"{len(rows)} of {len(printed_rows())} rows"
    lines = [
        *(
            (
                f"seven test walls, experiment over simulation; {reading} load paths",
                "mean 0.95 to 1.10, CoV at most 11 %",
                f"{own.mean:.3f} and {100 * own.cov:.1f} %: {_met(own.is_met)}",
            )
            for reading, own in tests.items()
        ),
        (f"mean ratio, {compared}", "within 0.035", _counted(row.mean_ratio for row in rows)),
        (f"CoV, {compared}", "within 20 %", _counted(row.cov for row in rows)),
        ("large units: mean", "as found in 2017", _counted(map(large_units.mean_finding, series))),
        ("large units: design value", "as found in 2017", _counted(map(large_units.design_finding, series))),
        (
            "walls with a proven peak",
            "at least 99.9 %",
            f"{peaks:,} of {walls:,}, {100 * share:.2f} %: {_met(share >= LEAST_SHARE_OF_PEAKS)}",
        ),
    ]
    return _table(("check", "target", "result"), lines)


def _simulated(wall: TestedWall, own: Sequence[float]) -> tuple[str, str]:
    spread = f" ({min(own):.2f}–{max(own):.2f})" if len(own) > 1 else ""
    return f"{np.mean(own):.2f}{spread}", f"{wall.experiment / np.mean(own):.2f}"


def _spread(reading: str, strengths: experiments.Strengths) -> str:
    choices = experiments.by_layout(strengths)
    means, covs = [each.mean for each in choices], [100 * each.cov for each in choices]
    return (
        f"Over the {len(choices)} ways to take one {reading} layout of each wall, the mean runs from "
        f"{min(means):.2f} to {max(means):.2f} and the CoV from {min(covs):.1f} to {max(covs):.1f} %;\n"
        f"{sum(each.is_met for each in choices)} of them meet both targets."
    )


def experiment_table(strengths: Mapping[str, experiments.Strengths]) -> str:
    headings, lines = ["wall", "test, MPa"], []
    for source in ("Müller", *(f"ours, {reading}" for reading in strengths)):
        headings += [source, "test / that"]
    for wall in tested_walls():
        sources = [wall.simulation], *(own[wall.name] for own in strengths.values())
        cells = (cell for own in sources for cell in _simulated(wall, own))
        lines.append((wall.name, f"{wall.experiment:.2f}", *cells))
    either = next(iter(strengths.values()))
    plain = ", ".join(f"{name} {own[0]:.2f}" for name, own in either.items() if name[3:] in ("sol", "perf"))
    spreads = "\n".join(_spread(reading, own) for reading, own in strengths.items())
    return f"{_table(headings, lines)}\n\n{spreads}\nThe walls of one kind of brick carry, in MPa: {plain}."


def row_table(rows: Sequence[Row]) -> str:
    headings = "table", "case", "walls", "mean ratio, printed", "ours", "verdict", "CoV in %, printed"
    lines = (
        (
            row.printed.table,
            row.printed.case,
            " + ".join(map(str, row.walls)),
            f"{row.printed.mean_ratio:.3f}",
            *_judged(row.mean_ratio),
            f"{100 * row.printed.cov:.1f}",
            *_judged(row.cov, 100, 1),
        )
        for row in rows
    )
    table, compared = _table((*headings, "ours", "verdict"), lines), {row.printed for row in rows}
    lacking = "; ".join(f"{row.table} {row.case}" for row in printed_rows() if row not in compared)
    return f"{table}\n\n**Not compared**, for lack of solved walls: {lacking}." if lacking else table


def large_units_table(series: Sequence[large_units.Series]) -> str:
    headings = "wall", "units", "walls", "mean over deterministic", "verdict", "design value over homogeneous"
    lines = (
        (
            each.kind,
            each.units,
            f"{len(each.ratios[0])} and {len(each.ratios[1])}",
            *_judged(large_units.mean_finding(each)),
            *_judged(large_units.design_finding(each), digits=2),
        )
        for each in series
    )
    return _table((*headings, "verdict"), lines)


def cost_table(tallies: Mapping[str, Tally], budget: str) -> str:
    counts = {
        name: (t.walls, t.coarse, len(t.unproven), t.missing, t.core_hours) for name, t in tallies.items()
    }
    counts[f"all, `--budget {budget}`"] = tuple(map(sum, zip(*counts.values(), strict=True)))
    lines = ((name, *(f"{n:,}" for n in own[:-1]), f"{own[-1]:.2f}") for name, own in counts.items())
    headings = (
        "campaign",
        "walls",
        "of these, coarse in a multi-fidelity case",
        "no proven peak",
        "still to solve",
        "core-hours",
    )
    unproven = "\n".join(f"- {name}: {line}" for name, tally in tallies.items() for line in tally.unproven)
    return f"{_table(headings, lines)}\n\n{unproven}".rstrip()
