"""Charts of an experiment's tables: Figs. 5 and 6, the spread over seeds, ranks and convergence."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from mdvrp.analysis.gaps import OURS, PAPERS_VDBA, algorithm_name, by_algorithm
from mdvrp.plots.style import new_figure, say_instead, series_styles, styled

_MEASURES = {"gap_best": "Best gap", "gap_avg": "Mean gap"}
_CLOCKS = {
    "share of iterations": "Share of the iterations",
    "share of time": "Time, as a share of the first variant's",
    "seconds": "Seconds",
}
_PLAIN_TICKS = FuncFormatter(lambda value, _: f"{value:g}".replace("-", "−"))


def _gap_axis(axes: Axes, label: str, linear_up_to: float = 1.0) -> None:
    """Logarithmic away from zero, so that one large gap does not flatten the rest."""
    axes.set_yscale("symlog", linthresh=linear_up_to)
    axes.autoscale(axis="y")
    low, high = axes.get_ylim()
    if 0 < low < linear_up_to:
        # Without its ticks, the linear part would be read as logarithmic.
        low, high = axes.set_ylim(bottom=0)
    steps = [linear_up_to / 2, *(step * 10.0**power * linear_up_to for power in range(6) for step in (1, 2, 5))]
    ticks = [tick for tick in (0, *steps, *(-step for step in steps)) if low <= tick <= high]
    if len(ticks) > 2:
        axes.set_yticks(ticks)
    else:
        axes.set_yscale("linear")
    axes.yaxis.set_major_formatter(_PLAIN_TICKS)
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylabel(f"{label} (%{f', logarithmic above {linear_up_to:g}' if len(ticks) > 2 else ''})")
    axes.grid(True, axis="y")


def _instance_axis(axes: Axes, gaps: pd.DataFrame) -> None:
    instances = gaps.drop_duplicates("instance")
    upright = len(instances) > 18 or instances.instance.str.len().max() > 5
    labels = [f"{no}{': ' if upright else chr(10)}{name[:24]}" for no, name in instances[["no", "instance"]].to_numpy()]
    axes.set_xticks(range(len(labels)), labels, rotation=90 if upright else 0, fontsize=8)
    axes.set_xlabel("Instance")


def _legend(figure: Figure, axes: Axes) -> None:
    # Given by hand, since Matplotlib would hide a name that starts with an underscore.
    lines = axes.get_lines()
    labels = [str(line.get_label()) for line in lines]
    figure.legend(lines, labels, loc="outside upper center", ncols=3, handlelength=3.5)


@styled
def gap_chart(gaps: pd.DataFrame, measure: str) -> Figure:
    """Our runs have filled markers, and published figures hollow ones."""
    figure = new_figure(4.2)
    axes, wide = figure.subplots(), by_algorithm(gaps, measure)
    sources = gaps.groupby("algorithm", sort=False).source.first()
    for (algorithm, source), style in zip(sources.items(), series_styles(len(sources)), strict=True):
        if algorithm in wide:
            ours = source == OURS
            label = algorithm if ours or algorithm == PAPERS_VDBA else f"{algorithm} (published)"
            weight = {"linewidth": 1.9, "zorder": 3} if ours else {"linewidth": 1.0, "markerfacecolor": "none"}
            axes.plot(wide[algorithm].to_numpy(), label=label, markersize=4 if ours else 6, **style, **weight)
    _gap_axis(axes, _MEASURES[measure])
    _instance_axis(axes, gaps)
    _legend(figure, axes)
    return figure


@styled
def spread_chart(runs: pd.DataFrame, gaps: pd.DataFrame) -> Figure:
    figure = new_figure(4.2)
    axes, variants = figure.subplots(), runs.groupby("variant", sort=False)
    place = {name: number for number, name in enumerate(gaps.instance.unique())}
    width = 0.7 / len(variants)
    for number, ((variant, own), style) in enumerate(zip(variants, series_styles(len(variants)), strict=True)):
        within = (own.seed.rank(method="dense") - 0.5) / own.seed.nunique()
        x = own.instance.map(place) - 0.35 + width * (number + within)
        lost = f", {count} not feasible" if (count := own.gap.isna().sum()) else ""
        label = f"{algorithm_name(variant)}: each run{lost}"
        axes.plot(x, own.gap, style["marker"], color=style["color"], markersize=2.6, label=label)
    if len(paper := gaps[gaps.algorithm == PAPERS_VDBA]):
        x = paper.instance.map(place)
        axes.plot(
            x, paper.gap_avg, "_", color="black", markersize=min(260 / len(place), 20), label=f"{PAPERS_VDBA}: mean"
        )
    _gap_axis(axes, "Gap")
    _instance_axis(axes, gaps)
    _legend(figure, axes)
    return figure


@styled
def convergence_chart(curves: pd.DataFrame) -> Figure:
    figure = new_figure(3.8)
    if curves.gap.isna().all():
        say_instead(figure.subplots(), "No run was feasible.")
        return figure
    clocks = curves.groupby("axis", sort=False)
    panels = figure.subplots(1, len(clocks), sharey=True, squeeze=False)[0]
    for axes, (clock, rows) in zip(panels, clocks, strict=True):
        lines = rows.groupby("algorithm", sort=False)
        for (algorithm, line), style in zip(lines, series_styles(len(lines)), strict=True):
            axes.plot(line.x, line.gap, label=algorithm, markevery=5, markersize=4, linewidth=1.3, **style)
        axes.set(xscale="log", xlabel=_CLOCKS[clock])
        axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), minor_locator=NullLocator())
        axes.xaxis.set_major_formatter(_PLAIN_TICKS)
        axes.grid(True)
    _gap_axis(panels[0], "Mean gap", linear_up_to=0.1)
    _legend(figure, panels[0])
    return figure


def _draw_ranks(axes: Axes, rows: pd.DataFrame) -> None:
    ranks, reach, count = rows.mean_rank.to_numpy(), rows.critical_difference.iloc[0], len(rows)
    axes.spines[:].set_visible(False)
    axes.spines["top"].set(visible=True, bounds=(1, count))
    axes.xaxis.tick_top()
    margin = 0.35 * count
    axes.set(xticks=range(1, count + 1), yticks=[], xlim=(1 - margin, count + margin))
    reaches = [int(np.searchsorted(ranks, rank + reach, side="right")) - 1 for rank in ranks]
    groups = [(first, last) for first, last in enumerate(reaches) if last > first and last not in reaches[:first]]
    for level, (first, last) in enumerate(groups, start=1):
        axes.plot([ranks[first] - 0.03, ranks[last] + 0.03], [0.45 * level] * 2, color="black", linewidth=3.5)
    for number, (algorithm, rank) in enumerate(zip(rows.algorithm, ranks, strict=True)):
        left = number < count / 2
        depth, end = 0.45 * len(groups) + 0.8 * (1 + min(number, count - 1 - number)), 0.9 if left else count + 0.1
        axes.plot([rank, rank, end], [0, depth, depth], color="0.35", linewidth=0.8)
        axes.text(end, depth, f" {algorithm[:24]}: {rank:.2f} ", ha="right" if left else "left", va="center")
    axes.set_ylim(0.45 * len(groups) + 0.4 * count + 1, 0)


@styled
def rank_chart(ranks: pd.DataFrame) -> Figure:
    """A critical-difference diagram per measure. A bar joins algorithms that do not differ significantly."""
    figure = new_figure(3.8)
    for axes, (measure, rows) in zip(figure.subplots(2), ranks.groupby("measure", sort=False), strict=True):
        first = rows.iloc[0]
        if np.isnan(first.critical_difference):
            say_instead(axes, f"{_MEASURES[measure]}, {first.conclusion}")
        else:
            _draw_ranks(axes, rows)
            axes.set_title(
                f"{_MEASURES[measure]}: mean rank on {first.instances} instances "
                f"(critical difference {first.critical_difference:.2f}, Friedman p = {first.p_friedman:.2g})"
            )
    return figure
