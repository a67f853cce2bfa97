"""A reproduction's sentences on its results. Each is computed from a table, so that the two cannot disagree."""

import pandas as pd

from mdvrp.model.check import STATED_DISTANCE_TOLERANCE
from mdvrp.study.analysis.effects import describe
from mdvrp.study.analysis.gaps import PAPERS_VDBA
from mdvrp.study.analysis.impossible import CERTIFIED, IMPOSSIBLE
from mdvrp.study.analysis.wording import counted, decimal, listing, percent, seed_count
from mdvrp.study.paper import verdicts
from mdvrp.study.paper.evidence import NEEDED_FOR, OtherExperiment
from mdvrp.study.paper.printed import PAPERS_LEVEL, T_TESTS, Paper
from mdvrp.study.paper.protocol import other_readings
from mdvrp.study.paper.readings import TEXTS_LENGTH_RULE, Reading, with_changes
from mdvrp.study.paper.reproduction import Reproduction
from mdvrp.study.paper.ten_runs import AHEAD, BEHIND, unsolved
from mdvrp.study.report.cells import heading


def _outcome(reading: Reading, paper: Paper) -> str:
    """Say what a reading's runs give. This is the one way in which such a result is told."""
    summary = reading.summary
    lost, partly = unsolved(summary), summary[(summary.feasible > 0) & (summary.feasible < summary.runs)]
    words = f"On {seed_count(reading.seeds)}, {summary.feasible.sum()} of its {summary.runs.sum()} runs are feasible"
    failures = []
    if lost:
        failures.append(f"none on {listing(lost)}")
    if len(partly):
        failures.append(f"only some on {listing(partly.index)}")
    words += f": {', and '.join(failures)}." if failures else "."
    if len(lost) == len(summary):
        return words
    return (
        f"{words} Over the {counted(len(summary) - len(lost), 'instance')} with a feasible run, the mean gap is "
        f"{percent(summary.gap_avg.mean())}, and {reading.agreeing_tests(paper)} of the five t-tests conclude as the "
        "paper’s do."
    )


def length_rule(reproduction: Reproduction) -> str:
    """Say what the text's length rule gives if nothing else is changed, and which claims rest on ours."""
    strict = with_changes(reproduction.usable_readings, TEXTS_LENGTH_RULE)
    if strict is None:
        return "The text’s rule was not run by itself with these settings, so we cannot say what rests on ours."
    words = f"We ran the text’s rule with nothing else changed. {_outcome(strict, reproduction.paper)}"
    claims = reproduction.verdicts[reproduction.verdicts.whose == verdicts.PAPERS_CLAIM]
    held = claims[claims.verdict == verdicts.HOLDS]
    if resting := held.rests_on.str.contains(strict.words, regex=False).sum():
        words += f" Of the {counted(len(held), 'claim')} that hold with our rule, these runs lose {resting}"
        unknown = (held.rests_on == verdicts.NOT_KNOWN).sum()
        words += f", and cannot tell for {unknown} more." if unknown else "."
        if unsolved(strict.summary):
            words += " A claim counts as lost if it needs an instance without a feasible run."
    return words


def most_literal(reproduction: Reproduction) -> str:
    reading = reproduction.most_literal
    if reading is None:
        return "The most literal reading was not run with these settings."
    return f"The most literal reading has, all at once, {reading.words}. {_outcome(reading, reproduction.paper)}"


def readings(table: pd.DataFrame) -> str:
    """Say which readings differ significantly from ours."""
    conclusions, parts = table.conclusion.astype(object).fillna(""), []
    for direction in ("worse", "better"):
        if names := list(table.reading[conclusions.str.endswith(direction)]):
            parts.append(f"VDBA is significantly {direction} with {', or with '.join(names)}.")
    parts = parts or ["No other reading differs significantly from ours, which does not show that they are equal."]
    for row in table[table.feasible < table.runs].to_dict("records"):
        parts.append(f"With {row['reading']}, only {row['feasible']} of {row['runs']} runs are feasible.")
    return " ".join(parts)


def impossible(below_bounds: pd.DataFrame) -> str:
    """Name the impossible figures, and count those that are below a bound by no more than the tolerance."""
    is_impossible = below_bounds.finding == IMPOSSIBLE
    parts = []
    for (algorithm, measure), rows in below_bounds[is_impossible].groupby(["algorithm", "measure"], sort=False):
        parts.append(f"{algorithm}’s {heading(str(measure)).lower()} on {listing(rows.instance)}")
    words = "No published figure lies below a proven lower bound by more than its rounding explains."
    if parts:
        words = f"No feasible plan is as short as these published figures say: {'; '.join(parts)}."
    if near := (~is_impossible).sum():
        words += f" The tolerance for rounding covers {counted(near, 'other figure')} below a bound."
    return words


def certificates(below_bounds: pd.DataFrame) -> str:
    """Say which impossible figures are refuted by a proof that a separate program checks."""
    certified = below_bounds.instance[below_bounds.proof == CERTIFIED].unique()
    if not len(certified):
        return "These bounds rest on that search alone."
    return (
        f"The figures on {listing(certified)} are certified impossible: the proof is written down, and a separate "
        "small program checks it in whole numbers, without a linear program or our search. The Snakemake target "
        "“certificates” runs that check, also for each other instance that has a certificate. A bound without one "
        "rests on the search alone."
    )


def papers_distances_below(below_bounds: pd.DataFrame) -> str:
    """Say which distances of the paper's Table 1 lie below a lower bound."""
    papers = below_bounds[below_bounds.algorithm == PAPERS_VDBA]
    if papers.empty:
        return ""
    words = f"On {listing(papers.instance.unique())}, the paper’s distance lies below a lower bound"
    if (papers.finding == IMPOSSIBLE).any():
        return f"{words}."
    return f"{words}, but by no more than rounding explains."


def survival(without_impossible: pd.DataFrame) -> str:
    """Say whether the t-tests conclude the same without the impossible figures."""
    if not without_impossible.left_out.any():
        return ""
    changes = [
        f"{test['subject']} against {test['baseline']} on the {heading(test['measure']).lower()} becomes "
        f"“{test['conclusion']}”"
        for test in without_impossible[without_impossible.survives == "no"].to_dict("records")
    ]
    return f"Without the impossible figures, {listing(changes) if changes else 'every t-test concludes as before'}."


def optimal(bounds: pd.DataFrame) -> str:
    proven = (bounds.proven == "yes").sum()
    return f"On {proven} of {counted(len(bounds), 'instance')}, the bound proves today’s best known solution optimal."


def differences(agreement: pd.DataFrame) -> str:
    """Say where the paper's mean gap lies outside the spread of ours."""
    behind, ahead = (list(agreement.instance[agreement.position == side]) for side in (BEHIND, AHEAD))
    sides = [f"we are {side} on {listing(names)}" for side, names in (("behind", behind), ("ahead", ahead)) if names]
    words = (
        f"The paper’s mean gap lies outside the spread of our means of ten runs on {len(behind) + len(ahead)} of "
        f"{counted(len(agreement), 'instance')}"
    )
    if not sides:
        return f"{words}."
    return f"{words}: {', and '.join(sides)}. The paper’s means are samples too, so a small difference may be chance."


def _mean_gap_on(instance: str, reading: Reading) -> float:
    """Return the mean gap, or NaN if a run is not feasible."""
    return float(reading.runs.gap[reading.runs.instance == instance].mean(skipna=False))


def unexplained(reproduction: Reproduction) -> str:
    """Say, where we are behind, which readings come as near to the paper's mean as our own spread reaches.

    They ran with few seeds. Where our own reading comes as near on those, they show nothing.
    """
    behind = reproduction.agreement[reproduction.agreement.position == BEHIND]
    if behind.empty:
        return ""
    if len(reproduction.usable_readings) < 2:
        return "No other reading that might explain this was run with these settings."
    ours, *others = reproduction.usable_readings
    leads, still_open = [], []
    for row in behind.to_dict("records"):
        instance = row["instance"]
        near_enough = row["gap_paper"] + (row["ci_high"] - row["ci_low"]) / 2
        gaps = {each.words: _mean_gap_on(instance, each) for each in others}
        near = [(gap, words) for words, gap in gaps.items() if gap <= near_enough]
        if near and _mean_gap_on(instance, ours) > near_enough:
            gap, words = min(near)
            leads.append(f"on {instance} with {words} ({percent(gap)}; the paper: {percent(row['gap_paper'])})")
        else:
            still_open.append(instance)
    parts = []
    if leads:
        parts.append(
            f"On {seed_count(others[0].seeds)}, another reading comes within that spread of the paper or below it: "
            f"{'; '.join(leads)}. Each is the best of {counted(len(others), 'reading')}, so it is a lead and no proof."
        )
    if still_open:
        parts.append(f"No reading that we ran explains why we are behind on {listing(still_open)}.")
    return " ".join(parts)


def missing_evidence(reproduction: Reproduction) -> list[str]:
    """Say which experiments the verdicts cannot use, why not, and what follows."""
    found = []
    for name, consequence in NEEDED_FOR.items():
        if name not in reproduction.others:
            found.append(f"The experiment {name} is missing, so {consequence}.")
        elif unequal := reproduction.differences(name):
            found.append(f"The experiment {name} has {listing(unequal)}, so {consequence}.")
    return found


def read_otherwise(other: OtherExperiment) -> str:
    """Say if another experiment's VDBA is not the default reading of the text."""
    changes = other_readings(other.provenance)
    return f"It ran VDBA with {describe(changes)}, which is not the default." if changes else ""


def flaws(paper: Paper, instances: pd.DataFrame) -> list[str]:
    """Say what else a reader of the paper should know. `instances` gives today's best known distances."""
    found, papers = [], paper.column("bks")
    today = instances.set_index("instance").best_known.reindex(papers.index)
    outdated = [
        f"{name} ({decimal(papers[name])}, today {decimal(today[name])})"
        for name in papers.index[today < papers - STATED_DISTANCE_TOLERANCE]
    ]
    if outdated:
        found.append(f"Its BKS is outdated on {listing(outdated)}.")
    shortfall = (papers - paper.column("s_best")).round(2)
    if just_below := list(papers.index[(shortfall > 0) & (shortfall <= STATED_DISTANCE_TOLERANCE)]):
        found.append(f"Its best distance is 0.01 below the BKS on {listing(just_below)}. We count that as equal.")
    tests = [paper.own_t_test(baseline, measure).test for baseline, measure in T_TESTS]
    not_normal = sum(test.p_shapiro < PAPERS_LEVEL for test in tests)
    same = sum((test.p_wilcoxon < PAPERS_LEVEL) == (test.p_t < PAPERS_LEVEL) for test in tests)
    found.append(
        "A t-test assumes normal differences. On the paper’s own figures, which the table of further tests does not "
        f"cover, the Shapiro–Wilk test rejects that for {not_normal} of its five. "
        f"Wilcoxon’s test, which does not assume it, agrees with {same} of the five at the level {PAPERS_LEVEL}."
    )
    return found
