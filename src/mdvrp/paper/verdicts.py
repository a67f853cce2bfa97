"""Each claim of the paper, and each question of ours, held against the runs by a stated rule."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from mdvrp.analysis.statistics import TOO_FEW
from mdvrp.analysis.variants import EARLY, EQUAL_TIME
from mdvrp.paper import evidence as names
from mdvrp.paper.claims import CLAIMS, T_TESTS, Claim, Paper, Reading, limits_help
from mdvrp.paper.ten_runs import FEWEST_SEEDS, PAPERS_RUNS, TenRuns, as_published, first_ten, resampled

HOLDS, WITHIN_CHANCE, FAILS, INCONCLUSIVE, NOT_TESTED = (
    "holds",
    "within chance",
    "does not hold",
    "inconclusive",
    "not tested",
)
PAPERS_CLAIM, OUR_QUESTION = "the paper's claim", "our question"
COLUMNS = ["no", "claim", "paper", "ours", "verdict", "beside_paper", "rule", "whose", "chance", "experiment"]

LEAST_CHANCE = 0.05
WORTHWHILE = 0.1  # percentage points of gap: a ninth of the paper's mean gap
ABOUT_THE_SAME_TIME, LONGEST_TIME = 1.1, 308
FEWEST_ABLATION_SEEDS = 5


class Source(NamedTuple):
    """A table, and the experiment that it is from."""

    experiment: str
    table: pd.DataFrame


class Evidence(NamedTuple):
    paper: Paper
    runs: Source  # of VDBA, with gaps from the paper's BKS
    many_seeds: Source | None = None  # such runs with at least 40 seeds
    ablations: Source | None = None  # a table of variants
    literal: Source | None = None  # the verdicts under the most literal reading


Row = dict[str, Any]
_PARTS = [
    ("7a", "Voronoi initialisation speeds up early convergence", "initialisation=random", EARLY),
    ("7b", "The lexicographic fitness converges faster than a penalty sum", "fitness=penalty", EARLY),
    ("7c", "The neighbour filter makes the search more efficient", "neighbour_filter=false", EQUAL_TIME),
    ("7d", "The priority filter makes the search more efficient", "priority_filter=false", EQUAL_TIME),
]
_FLIGHT = ("8", "Flight adds to mutation and local search", "flight=false", EQUAL_TIME)


def verdicts(evidence: Evidence) -> pd.DataFrame:
    ours, theirs = first_ten(evidence.runs.table), as_published(evidence.paper.table1)
    others = resampled((evidence.many_seeds or evidence.runs).table)
    claims = [_on_ten_runs(claim, ours, theirs, others, evidence) for claim in CLAIMS]
    claims += [*_on_time(evidence), *(_part_helps(*part, evidence) for part in _PARTS)]
    rows = [{**row, "whose": PAPERS_CLAIM} for row in sorted(claims, key=lambda row: row["no"])]
    rows += [{**row, "whose": OUR_QUESTION} for row in (_part_helps(*_FLIGHT, evidence), _survives(evidence))]
    return pd.DataFrame([{"beside_paper": "", "experiment": "", **row} for row in rows], columns=COLUMNS)


def _lacking(instances: tuple[str, ...], present: Any, paper: Paper) -> str:
    needed = instances or tuple(paper.table1.instance)
    short = [name for name in needed if name not in present]
    return ", ".join(short) if len(short) <= 3 else f"each of {len(needed)} instances"


def _on_ten_runs(claim: Claim, ours: TenRuns, theirs: TenRuns, others: TenRuns, evidence: Evidence) -> Row:
    paper = evidence.paper
    published = claim.read(theirs, paper)
    row = {"no": claim.number, "claim": claim.words, "paper": published.figure, "rule": claim.rule}
    if where := _lacking(claim.instances, ours.best, paper):
        return {**row, "ours": f"needs {PAPERS_RUNS} runs of VDBA on {where}", "verdict": NOT_TESTED}
    found = claim.read(ours, paper)
    row |= {"ours": found.figure, "beside_paper": _beside(found, published), "experiment": evidence.runs.experiment}
    if _lacking(claim.instances, others.best, paper):
        if found.met[0]:
            return {**row, "verdict": HOLDS}
        return {**row, "ours": f"{found.figure}; its chance needs {FEWEST_SEEDS} seeds", "verdict": INCONCLUSIVE}
    chance = claim.read(others, paper).met.mean()
    read = dict.fromkeys(source.experiment for source in (evidence.runs, evidence.many_seeds) if source)
    verdict = HOLDS if found.met[0] else WITHIN_CHANCE if chance >= LEAST_CHANCE else FAILS
    return {**row, "verdict": verdict, "chance": chance, "experiment": ", ".join(read)}


def _beside(ours: Reading, theirs: Reading) -> str:
    if ours.badness is None or theirs.badness is None:
        return ""
    return "same" if ours.badness == theirs.badness else "better" if ours.badness < theirs.badness else "worse"


def _on_time(evidence: Evidence) -> Iterator[Row]:
    """Another program on another machine can confirm these, but cannot refute them."""

    def quick_enough(seconds: pd.DataFrame) -> Reading:
        longest = seconds.max(axis=1)
        return Reading(longest <= LONGEST_TIME, f"{longest[0]:.1f} s on {seconds.iloc[0].idxmax()}")

    def no_slower(seconds: pd.DataFrame) -> Reading:
        return limits_help(seconds, ABOUT_THE_SAME_TIME, evidence.paper)

    groups = evidence.runs.table.groupby("instance").seconds
    ours = pd.DataFrame([groups.mean()[groups.size() >= PAPERS_RUNS].to_dict()])
    theirs = pd.DataFrame([evidence.paper.table1.set_index("instance").seconds.to_dict()])
    for number, claim, rule, read in (
        ("3c", f"No mean time exceeds {LONGEST_TIME} s", "the largest does not", quick_enough),
        (
            "4b",
            "They take about the same time, or less",
            "each takes at most 1.1 times as long as that instance",
            no_slower,
        ),
    ):
        row = {"no": number, "claim": claim, "paper": read(theirs).figure}
        row["rule"] = f"{rule}. Program and hardware differ, so a miss is inconclusive"
        if where := _lacking((), ours, evidence.paper):
            yield {**row, "ours": f"needs {PAPERS_RUNS} runs of VDBA on {where}", "verdict": NOT_TESTED}
        else:
            found = read(ours)
            verdict = HOLDS if found.met[0] else INCONCLUSIVE
            yield {**row, "ours": found.figure, "verdict": verdict, "experiment": evidence.runs.experiment}


def _part_helps(number: str, claim: str, change: str, moment: str, evidence: Evidence) -> Row:
    rule = (
        f"with {change}, the gap {moment} is significantly larger (Wilcoxon, Holm). "
        f"It does not hold if the interval excludes a benefit of {WORTHWHILE} points"
    )
    row = {"no": number, "claim": claim, "paper": "no experiment", "rule": rule}
    table = evidence.ablations.table if evidence.ablations else pd.DataFrame(columns=["changes", "moment"])
    found = table[(table.changes == change) & (table.moment == moment)]
    if found.empty or evidence.ablations is None:
        return {**row, "ours": f"needs config/{names.ABLATIONS}.yaml, with these settings", "verdict": NOT_TESTED}
    test, instances = found.iloc[0], len(evidence.paper.table1)
    figure = f"without it: {test.wins:.0f} wins, {test.ties:.0f} ties, {test.losses:.0f} losses"
    if pd.notna(test.ci_high):
        figure += f"; the gap changes by {test.difference:+.2f} ({test.ci_low:+.2f} to {test.ci_high:+.2f})"
    figure += f"; {test.conclusion}" if pd.isna(test.p_wilcoxon_holm) else f", p = {test.p_wilcoxon_holm:.2g}"
    is_complete = test.instances >= instances and test.runs >= FEWEST_ABLATION_SEEDS * instances
    if test.conclusion.endswith("worse"):
        verdict = HOLDS
    elif is_complete and TOO_FEW not in test.conclusion and test.ci_high < WORTHWHILE:
        verdict = FAILS
    else:
        verdict = INCONCLUSIVE
    return {**row, "ours": figure, "verdict": verdict, "experiment": evidence.ablations.experiment}


def _survives(evidence: Evidence) -> Row:
    row = {
        "no": "9",
        "claim": "The five t-tests conclude the same under the most literal reading",
        "paper": "one program",
    }
    row["rule"] = "all of 5a to 6b hold under that reading. A miss is judged as theirs are"
    found = (
        evidence.literal.table.set_index("no").verdict.reindex(T_TESTS) if evidence.literal else pd.Series([NOT_TESTED])
    )
    if evidence.literal is None or (found == NOT_TESTED).any():
        return {**row, "ours": f"needs config/{names.LITERAL}.yaml", "verdict": NOT_TESTED}
    missed = list(found.index[found != HOLDS])
    figure = f"{len(found) - len(missed)} of {len(found)}" + (f"; not {', '.join(missed)}" if missed else "")
    verdict = next(each for each in (FAILS, INCONCLUSIVE, WITHIN_CHANCE, HOLDS) if (found == each).any())
    return {**row, "ours": figure, "verdict": verdict, "experiment": evidence.literal.experiment}
