"""The answer with which a comparison's report and article open: what is best, by how much, and how surely."""

import math
from collections.abc import Hashable
from typing import Any

import pandas as pd

from mdvrp.study.analysis.gaps import algorithm_name, best_first
from mdvrp.study.analysis.statistics import NO_DIFFERENCE
from mdvrp.study.analysis.variants import EQUAL_TIME, FINAL
from mdvrp.study.analysis.wording import counted, decimal, p_statement, percent
from mdvrp.study.report.answer import Statement
from mdvrp.study.report.contents import Contents

Row = dict[Hashable, Any]  # of the table `variants` or `pairs`
# A run has overrun its limit if it took this multiple of it, and these seconds more, which a program needs to start.
OVERRUN_FACTOR, OVERRUN_SECONDS = 1.2, 0.5


def comparison_answer(contents: Contents) -> list[Statement]:
    """Name the best solver or setting, and set it against the runner-up, its untuned self and the first one listed.

    Each verdict is that of the table which tests the pair, so the page never has two.
    """
    ranked = _ranked(contents, FINAL)
    best, first = ranked[0], contents.tables["variants"].algorithm.iloc[0]
    if not any(row["runs"] for row in ranked):
        return [Statement("Each run got too little processor time", ", so there is nothing to compare.")]
    if not best["feasible"]:
        return [Statement("No run is feasible", ", so there is nothing to compare.")]
    if len(ranked) == 1:
        return [Statement(_name(contents, best), f" {_result(best)}.")]

    roles = {first: "the first one listed"}
    if contents.tuning:
        for tuned, untuned in contents.tuning.untuned.items():
            if algorithm_name(tuned) == best["algorithm"]:
                roles[algorithm_name(untuned)] = "its untuned setting"
    statements = [_winner(contents, ranked), _against(contents, best, ranked[1], "the runner-up")]
    for other in ranked[2:]:
        if other["algorithm"] in roles:
            statements.append(_against(contents, best, other, roles[other["algorithm"]]))
    if timed := _ranked(contents, EQUAL_TIME):
        statements.append(_at_equal_time(contents, timed))
    return statements + _overruns(contents)


def _overruns(contents: Contents) -> list[Statement]:
    """Name each solver that took clearly more than its time limit, since the comparison then favours it."""
    statements = []
    for variant, budgets in contents.provenance["budgets"].items():
        limit = max(time_limit or math.inf for _, time_limit in budgets)
        seconds = contents.runs.seconds[contents.runs.variant == variant]
        if late := int((seconds > OVERRUN_FACTOR * limit + OVERRUN_SECONDS).sum()):
            name = contents.presenter.name(algorithm_name(variant))
            words = f": {counted(late, 'run')} took up to {seconds.max():.1f} s, against {limit:g} s. That favours it."
            statements.append(Statement(f"{name} overran its time limit", words))
    return statements


def _ranked(contents: Contents, moment: str) -> list[Row]:
    """Order the variants by their feasible runs, and then by their mean gap."""
    table = contents.tables["variants"]
    return best_first(table[table.moment == moment]).to_dict("records")


def _failures(row: Row) -> int:
    return int(row["runs"] - row["feasible"])


def _name(contents: Contents, row: Row) -> str:
    """Return a solver's display name, or for a sweep's setting its values."""
    presenter = contents.presenter
    if "settings" in contents.tables and row["algorithm"] not in presenter.names:
        for setting in contents.tables["settings"].to_dict("records"):
            if algorithm_name(setting["variant"]) == row["algorithm"]:
                return f"{presenter.name(setting['sweep'])} with {setting['setting']}"
    return presenter.name(row["algorithm"])


def _result(row: Row) -> str:
    parts = []
    if row["instances"]:
        parts.append(f"has a mean gap of {percent(row['gap_avg'])} over {counted(row['instances'], 'instance')}")
    if row["feasible"] < row["runs"] or not parts:
        parts.append(f"is feasible in {row['feasible']} of its {row['runs']} runs")
    return ", and ".join(parts)


def _is_level(first: Row, second: Row) -> bool:
    return bool(_failures(first) == _failures(second) and decimal(first["gap_avg"]) == decimal(second["gap_avg"]))


def _winner(contents: Contents, ranked: list[Row]) -> Statement:
    best = ranked[0]
    if _is_level(best, ranked[1]):
        level = sum(_is_level(best, other) for other in ranked)
        return Statement(f"{level} of {len(ranked)} share first place", f": {_name(contents, best)} {_result(best)}.")
    return Statement(f"{_name(contents, best)} is best of {len(ranked)}", f": it {_result(best)}.")


def _at_equal_time(contents: Contents, ranked: list[Row]) -> Statement:
    best, runner_up, *_ = ranked
    standing = "shares first place" if _is_level(best, runner_up) else "is ahead"
    return Statement("At equal time", f", {_name(contents, best)} {standing}: it {_result(best)}.")


def _test_of(contents: Contents, one: Row, other: Row) -> Row | None:
    """Find the test of a pair: in `variants` if one of them is its subject, and else in `pairs`."""
    names = {one["algorithm"], other["algorithm"]}
    if one["subject"] in names:
        return other if one["algorithm"] == one["subject"] else one
    pairs = contents.tables["pairs"].to_dict("records") if "pairs" in contents.tables else []
    return next((test for test in pairs if {test["subject"], test["baseline"]} == names), None)


def _against(contents: Contents, best: Row, other: Row, role: str) -> Statement:
    lead = f"Against {role}, {_name(contents, other)}"
    margins = []
    if not other["runs"]:
        return Statement(lead, ", nothing can be said: each of its runs got too little processor time.")
    if _failures(other) > _failures(best):
        margins.append(f"it has {counted(_failures(other) - _failures(best), 'more feasible run')}")
    if pd.notna(difference := other["gap_avg"] - best["gap_avg"]):
        margins.append(f"its mean gap is {_margin(difference)}")
    words = ", and ".join(margins) or "it is level"

    test = _test_of(contents, best, other)
    if test is None:
        return Statement(lead, f", {words}. There are too many settings to test each pair.")
    is_subject = test["subject"] == best["algorithm"]
    won, lost = (test["wins"], test["losses"]) if is_subject else (test["losses"], test["wins"])
    words += f". It wins {counted(int(won), 'instance')}, ties {test['ties']:.0f} and loses {lost:.0f}"
    return Statement(lead, f", {words}. {_verdict(test, is_subject)}")


def _margin(lead: float) -> str:
    if round(lead, 2) == 0:
        return "the same to two decimals"
    return f"{decimal(abs(lead))} points {'lower' if lead > 0 else 'higher'}"


def _verdict(test: Row, is_subject: bool) -> str:
    conclusion = test["conclusion"]
    if pd.isna(test["p_wilcoxon_holm"]):
        return f"That cannot be significant, since there are {conclusion.replace('instances differ', 'that differ')}."
    p = p_statement(test["p_wilcoxon_holm"])
    if conclusion == NO_DIFFERENCE:
        return f"That is not significant ({p}), which does not show that they are equal."
    degree = "highly significant" if conclusion.startswith("highly") else "significant"
    if conclusion.endswith("better") == is_subject:
        return f"That is {degree} ({p})."
    return f"Yet the test over instances favours the other one, and is {degree} ({p})."
