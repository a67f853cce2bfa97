"""Each claim of the paper, held against the runs by a stated rule."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pandas as pd

from mdvrp.analysis.statistics import paired_test
from mdvrp.analysis.variants import EARLY, EQUAL_TIME

HOLDS, FAILS, NOT_TESTED = "holds", "does not hold", "not tested"
PAPERS_RUNS = 10
SIGNIFICANT, HIGHLY_SIGNIFICANT = 0.05, 0.01
ABOUT_THE_SAME_TIME = 1.1


class Evidence(NamedTuple):
    ours: pd.DataFrame  # Table 1 of our VDBA against the paper's BKS; empty if VDBA was not run by iterations
    paper: pd.DataFrame  # its Table 1
    published: pd.DataFrame  # its Table 3
    variants: pd.DataFrame  # the variant tables of all experiments that start from VDBA


class Finding(NamedTuple):
    figure: str
    holds: bool
    badness: float | None = None  # lower is better; set beside the paper's


class UntestedError(Exception):
    """The runs cannot decide the claim. The message says what is missing."""


def _rows(table: pd.DataFrame, instances: list[str]) -> pd.DataFrame:
    rows = table.set_index("instance").reindex(instances)
    if short := [name for name in instances if not rows.runs[name] >= PAPERS_RUNS]:
        where = ", ".join(short) if len(short) <= 3 else f"each of {len(instances)} instances"
        raise UntestedError(f"needs {PAPERS_RUNS} runs of VDBA on {where}")
    return rows


def _reaches_bks(table: pd.DataFrame, evidence: Evidence) -> Finding:
    count = int((_rows(table, list(evidence.paper.instance)).gap_best <= 0).sum())
    return Finding(f"{count} of 16", count >= 12, -count)


def _beats_bks(table: pd.DataFrame, evidence: Evidence) -> Finding:
    row = _rows(table, ["p07"]).iloc[0]
    return Finding(f"{row.s_best:.2f}, a gap of {row.gap_best:.2f} %", row.gap_best < 0, round(row.gap_best, 2))


def _always_reaches(name: str, table: pd.DataFrame, evidence: Evidence) -> Finding:
    row = _rows(table, [name]).iloc[0]
    return Finding(f"{row.reached:.0f} of {row.runs:.0f}", row.reached == row.runs, -row.reached / row.runs)


def _at_most(column: str, limit: float, table: pd.DataFrame, evidence: Evidence) -> Finding:
    rows = _rows(table, list(evidence.paper.instance))
    if lost := int((rows.runs - rows.feasible).sum()):
        return Finding(f"{lost} runs found nothing feasible", False)
    worst, where = round(rows[column].max(), 2), rows[column].idxmax()
    if column == "seconds":
        return Finding(f"{worst:.1f} s on {where}", worst <= limit)
    return Finding(f"{worst:.2f} % on {where}", worst <= limit, worst)


def _limits_help(column: str, factor: float, table: pd.DataFrame, evidence: Evidence) -> Finding:
    grouped = evidence.paper[evidence.paper.group.fillna("") != ""]
    values = _rows(table, list(grouped.instance))[column].round(2)
    free = grouped[grouped.max_length == float("inf")].set_index("group").instance
    limited = grouped[grouped.max_length < float("inf")].set_index("instance").group
    exceptions = [name for name, group in limited.items() if not values[name] <= factor * values[free[group]]]
    but = f"; not {', '.join(exceptions)}" if exceptions else ""
    return Finding(f"{len(limited) - len(exceptions)} of {len(limited)}{but}", not exceptions)


def _against(baseline: str, measure: str, better: bool, table: pd.DataFrame, evidence: Evidence) -> Finding:
    theirs = evidence.published[evidence.published.algorithm == baseline].set_index("instance")[measure]
    ours = _rows(table, list(theirs.index))[measure]
    test = paired_test(ours, theirs, SIGNIFICANT)
    if test.pairs < len(theirs):
        return Finding(f"nothing feasible on {len(theirs) - test.pairs} instances", False)
    if test.obstacle:
        raise UntestedError(test.obstacle)
    holds = test.p_t < HIGHLY_SIGNIFICANT and test.difference < 0 if better else test.p_t > SIGNIFICANT
    return Finding(
        f"{ours.mean():.2f} % against {theirs.mean():.2f} %, p = {test.p_t:.2g}", holds, round(ours.mean(), 2)
    )


def _part_helps(change: str, moment: str, evidence: Evidence) -> Finding:
    rows = evidence.variants[(evidence.variants.changes == change) & (evidence.variants.moment == moment)]
    if rows.empty:
        raise UntestedError("needs config/ablations.yaml")
    row = rows.iloc[0]
    if pd.isna(row.p_wilcoxon_holm):
        raise UntestedError(row.conclusion)
    effect = f"without it, the gap changes by {row.difference:+.2f} ({row.ci_low:+.2f} to {row.ci_high:+.2f})"
    return Finding(f"{effect}, p = {row.p_wilcoxon_holm:.2g}", row.difference > 0 and row.p_wilcoxon_holm < SIGNIFICANT)


_BETTER = "our mean is lower, and the paired t-test gives p < 0.01"
_MEASURED: list[tuple[str, str, str, Callable[[pd.DataFrame, Evidence], Finding]]] = [
    ("1a", "The best run reaches the BKS on 12 instances", "on 12 or more; within 0.011 counts", _reaches_bks),
    ("1b", "The best run beats the BKS on No. 7", "shorter by more than 0.011", _beats_bks),
    ("2a", "All ten runs reach the BKS on No. 1", "every run does", partial(_always_reaches, "p01")),
    ("2b", "All ten runs reach the BKS on No. 9", "every run does", partial(_always_reaches, "p13")),
    ("3a", "No best gap exceeds 3.24 %", "the largest does not", partial(_at_most, "gap_best", 3.24)),
    ("3b", "No mean gap exceeds 4.66 %", "the largest does not", partial(_at_most, "gap_avg", 4.66)),
    (
        "3c",
        "No mean time exceeds 308 s",
        "the largest does not; the hardware differs",
        partial(_at_most, "seconds", 308),
    ),
    (
        "4a",
        "In R1–R3, instances with a length limit are solved better",
        "each has a mean gap no larger than its group's unlimited instance",
        partial(_limits_help, "gap_avg", 1.0),
    ),
    (
        "4b",
        "They take about the same time, or less",
        "each takes at most 1.1 times as long as that instance",
        partial(_limits_help, "seconds", ABOUT_THE_SAME_TIME),
    ),
    ("5a", "Best gap: highly significantly better than GCA", _BETTER, partial(_against, "GCA", "gap_best", True)),
    ("5b", "Best gap: highly significantly better than TSVCG", _BETTER, partial(_against, "TSVCG", "gap_best", True)),
    (
        "5c",
        "Best gap: no significant difference from PIACO",
        "the paired t-test gives p > 0.05",
        partial(_against, "PIACO", "gap_best", False),
    ),
    ("6a", "Mean gap: highly significantly better than PIACO", _BETTER, partial(_against, "PIACO", "gap_avg", True)),
    ("6b", "Mean gap: highly significantly better than TSVCG", _BETTER, partial(_against, "TSVCG", "gap_avg", True)),
]
_UNMEASURED = [
    ("7a", "Voronoi initialisation speeds up early convergence", "initialisation=random", EARLY),
    ("7b", "The lexicographic fitness converges faster than a penalty sum", "fitness=penalty", EARLY),
    ("7c", "The neighbour filter makes the search more efficient", "neighbour_filter=false", EQUAL_TIME),
    ("7d", "The priority filter makes the search more efficient", "priority_filter=false", EQUAL_TIME),
    ("8", "Implied: flight adds to mutation and local search", "flight=false", EQUAL_TIME),
]


def _judge(find: Callable[[], Finding], papers: Finding) -> tuple[str, str, str, str]:
    try:
        ours = find()
    except UntestedError as reason:
        return papers.figure, str(reason), NOT_TESTED, ""
    beside = ""
    if ours.badness is not None and papers.badness is not None:
        beside = "same" if ours.badness == papers.badness else "better" if ours.badness < papers.badness else "worse"
    return papers.figure, ours.figure, HOLDS if ours.holds else FAILS, beside


def as_ten_runs(paper: pd.DataFrame) -> pd.DataFrame:
    """The paper's Table 1 with our extra columns. A mean gap of zero says that all ten runs reached the BKS."""
    return paper.assign(runs=PAPERS_RUNS, feasible=PAPERS_RUNS, reached=PAPERS_RUNS * (paper.gap_avg == 0))


def verdicts(evidence: Evidence) -> pd.DataFrame:
    rows = []
    for number, claim, rule, find in _MEASURED:
        papers = find(as_ten_runs(evidence.paper), evidence)
        rows.append((number, claim, *_judge(partial(find, evidence.ours, evidence), papers), rule))
    for number, claim, change, moment in _UNMEASURED:
        rule = f"with {change}, the gap {moment} is larger, at p < 0.05 (Wilcoxon, Holm)"
        found = _judge(partial(_part_helps, change, moment, evidence), Finding("no experiment", True))
        rows.append((number, claim, *found, rule))
    return pd.DataFrame(rows, columns=["no", "claim", "paper", "ours", "verdict", "beside_paper", "rule"])
