"""The results of a run as Markdown tables and as a plot."""

from __future__ import annotations

import itertools
import math
import statistics
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from contestants import ALL_CORES, ONE_THREAD, Outcome
from families import Case

BEGIN, END = "<!-- results: begin -->", "<!-- results: end -->"
_OURS = ONE_THREAD, ALL_CORES
_SECTIONS = {
    "Fixed polytopes": ("knapsack", "table", "magic"),
    "Growth with digits and with dimension": ("digits", "dimension"),
    "Parametric sets": ("tiled-card", "tiled-formula", "everyday", "floors", "strided"),
    "Many variables with short ranges": ("digit-sum", "sparse", "two-knapsacks"),
    "Images and hidden equalities": ("layout", "tile-border"),
    "Polytopes given by vertices": ("vertices",),
    "Volumes": ("volume",),
    "Integrals": ("integral",),
    "Sums over polygons": ("polygon",),
    "Circle and hyperbola": ("circle", "hyperbola"),
}


@dataclass(frozen=True)
class Result:
    case: Case
    outcomes: dict[str, Outcome]
    limit: float

    def problems(self) -> list[str]:
        """What fails the run: an error of ours, or two answers that differ."""
        found = [f"{name}: {o.message}" for name, o in self.outcomes.items() if name in _OURS and o.status == "error"]
        answers = [(name, outcome.values) for name, outcome in self.outcomes.items() if outcome.values is not None]
        for (name, values), (other, others) in itertools.pairwise(answers):
            if values != others:
                left, right = next(pair for pair in itertools.zip_longest(values, others) if pair[0] != pair[1])
                found.append(f"DISAGREEMENT: {name} gives {left}, {other} gives {right}")
        return found

    def is_confirmed(self) -> bool:
        answered = {name for name, outcome in self.outcomes.items() if outcome.status == "ok"}
        return bool(answered & {*_OURS} and answered - {*_OURS})

    def speed_up(self) -> tuple[str, float] | None:
        """The best peer's time over ours on one thread, after "> " or "< " if one side has only its limit."""
        peers = [o for name, o in self.outcomes.items() if name not in _OURS and o.status != "error"]
        ours, limit = self.outcomes[ONE_THREAD], self.limit / len(self.case.instances)
        best = min((outcome.seconds for outcome in peers if outcome.seconds), default=None)
        if not peers or ours.status == "error" or not (best or ours.seconds):
            return None
        return "> " if not best else "" if ours.seconds else "< ", (best or limit) / (ours.seconds or limit)

    def cell(self, name: str) -> str:
        outcome = self.outcomes[name]
        if outcome.seconds is not None:
            return f"{_digits(outcome.seconds)} s" if outcome.seconds >= 1 else f"{_digits(outcome.seconds * 1e3)} ms"
        return f"> {self.limit:g} s" if outcome.status == "timeout" else outcome.status


def _digits(number: float) -> str:
    """Two significant digits, and no exponent."""
    rounded = float(f"{number:.2g}")
    return f"{rounded:.{max(0, 1 - math.floor(math.log10(rounded)))}f}"


def _ratio(result: Result) -> str:
    return f"{ratio[0]}{_digits(ratio[1])}x" if (ratio := result.speed_up()) else "-"


def markdown(results: list[Result], setting: dict[str, Any], picture: str | None) -> str:
    lines = [
        f"Measured on {setting['date']} with `{setting['command']}`: {setting['processor']}, {setting['cores']} cores, "
        f"{setting['system']}, Python {setting['python']}. The limit is {setting['limit']:g} s a case.",
        "",
        f"Versions: {'; '.join(dict.fromkeys(setting['versions'].values()))}.",
    ]
    lines += ["", f"![Speed-up by case, and growth with digits and dimension]({picture})"] if picture else []
    for title, families in _SECTIONS.items():
        if section := [result for result in results if result.case.family in families]:
            names = list(section[0].outcomes)
            rows = [["case", *names, "speed-up", "confirmed"], ["---", *["---:"] * (len(names) + 1), "---"]]
            for result in section:
                check = "FAILED" if result.problems() else "yes" if result.is_confirmed() else "no"
                rows.append([result.case.name, *map(result.cell, names), _ratio(result), check])
            lines += ["", f"### {title}", "", *(f"| {' | '.join(row)} |" for row in rows)]
            if ratios := [ratio[1] for result in section if (ratio := result.speed_up())]:
                lines += ["", f"Geometric mean of the speed-ups: {_digits(statistics.geometric_mean(ratios))}x."]
    if compared := [(result, ratio[1]) for result in results if (ratio := result.speed_up())]:
        losses = [f"- {result.case.name}: {_ratio(result)}" for result, ratio in compared if ratio < 1]
        summary = f"On one thread, a peer is faster in {len(losses) or 'none'} of the {len(compared)} cases compared."
        lines += ["", "### Where a peer is faster", "", summary, *([""] if losses else []), *losses]
    return "\n".join(lines) + "\n"


def with_results(page: str, results: str) -> str:
    """`page` with `results` in place of what stood between the two marks."""
    before, begin, rest = page.partition(BEGIN)
    _, end, after = rest.partition(END)
    if not (begin and end):
        raise ValueError(f"the page lacks the marks {BEGIN} and {END}")
    return f"{before}{BEGIN}\n{results}{END}{after}"


def plot(results: list[Result], path: Path) -> None:
    """A bar for each case's speed-up, beside the two growth series."""
    from matplotlib.figure import Figure

    compared = [(result, ratio) for result in results if (ratio := result.speed_up())]
    figure = Figure(figsize=(12, max(6, 0.19 * len(compared))), layout="constrained")
    panels = figure.subplot_mosaic([["bars", "digits"], ["bars", "dimension"]])
    bars, ratios = panels["bars"], [ratio for _, (_, ratio) in compared]
    colours = ["tab:blue" if ratio >= 1 else "tab:red" for ratio in ratios]
    drawn = bars.barh([result.case.name for result, _ in compared], [r - 1 for r in ratios], left=1, color=colours)
    bars.bar_label(drawn, [_ratio(result) for result, _ in compared], fontsize=7, padding=2)
    bars.set(xlim=(min([*ratios, 1]) / 4, max([*ratios, 1]) * 8), ylim=(len(compared) + 0.5, -1), xscale="log")
    bars.set_xlabel("best peer's time / ours on one thread")
    bars.tick_params(axis="y", labelsize=7)
    bars.axvline(1, color="black", linewidth=0.8)
    for family, label in (("digits", "digits of the coefficients"), ("dimension", "dimension")):
        panel, series = panels[family], [result for result in results if result.case.family == family]
        if not series:
            panel.set_axis_off()
            continue
        sizes = [result.case.size or 0 for result in series]
        for name in series[0].outcomes:
            seconds = [result.outcomes[name].seconds or math.nan for result in series]
            panel.plot(sizes, seconds, marker="o", linewidth=2.5 if name in _OURS else 1, label=name)
        panel.axhline(series[0].limit, color="grey", linestyle=":", label="limit")
        panel.set(xlabel=label, ylabel="seconds", yscale="log", xscale="log" if family == "digits" else "linear")
        panel.set_xticks(sizes, list(map(str, sizes)))
        panel.set_xticks([], minor=True)
        panel.legend(fontsize=7, loc="upper left", bbox_to_anchor=(1, 1))
    figure.savefig(path, dpi=110)
