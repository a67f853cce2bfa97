"""The three sentences with which a reproduction's report and article open. Each is computed from the runs."""

from typing import NamedTuple

import pandas as pd

from mdvrp.study.analysis.impossible import IMPOSSIBLE
from mdvrp.study.analysis.wording import counted, listing, p_statement, percent
from mdvrp.study.paper import verdicts
from mdvrp.study.paper.protocol import other_rules
from mdvrp.study.paper.readings import OPEN_POINTS, TEXTS_LENGTH_RULE, in_words, with_changes
from mdvrp.study.paper.reproduction import Reproduction
from mdvrp.study.paper.ten_runs import unsolved
from mdvrp.study.report.cells import heading

_NUMBERS = ("none", "one", "two", "three", "four")


class Statement(NamedTuple):
    """A sentence whose first words stand out."""

    lead: str
    rest: str

    def __str__(self) -> str:
        return f"{self.lead}{self.rest}"


def answer(reproduction: Reproduction, below_bounds: pd.DataFrame) -> list[Statement]:
    return [main_result(reproduction), departure(reproduction), claims_and_figures(reproduction, below_bounds)]


def _mean_gap(reproduction: Reproduction) -> str:
    summary = reproduction.summary
    if lost := unsolved(summary):
        return f"no run is feasible on {listing(lost)}"
    papers = reproduction.paper.column("gap_avg")[summary.index]
    where = f"over {counted(len(summary), 'instance')}"
    if failures := (summary.runs - summary.feasible).sum():
        where += f", leaving out {counted(failures, 'infeasible run')}"
    return f"our mean gap is {percent(summary.gap_avg.mean())} {where} (the paper: {percent(papers.mean())})"


def main_result(reproduction: Reproduction) -> Statement:
    """Say whether the paper's t-tests conclude the same. Only the paper's own protocol can tell."""
    if deviations := [*reproduction.shortfalls, *reproduction.other_settings]:
        rest = f", so it cannot show whether the paper reproduces: it has {listing(deviations)}"
        return Statement("This is not the paper’s protocol", f"{rest}; {_mean_gap(reproduction)}.")
    if unsolved(reproduction.summary):
        return Statement("The paper’s main result does not reproduce", f": {_mean_gap(reproduction)}.")

    tests = reproduction.t_tests
    differing = tests[tests.agrees == "no"]
    if differing.empty:
        rest = f": all five of its t-tests conclude the same on our runs, and {_mean_gap(reproduction)}."
        return Statement("The paper’s main result reproduces", rest)
    agreeing = len(tests) - len(differing)
    lead = "The paper’s main result reproduces in part" if agreeing else "The paper’s main result does not reproduce"
    words = (
        f"{_NUMBERS[agreeing]} of its five t-tests {'concludes' if agreeing == 1 else 'conclude'} the same on our runs"
    )
    if len(differing) == 1:
        test = differing.iloc[0]
        ours, papers = p_statement(test.p_two_tailed), p_statement(test.p_paper)
        words += f", while the one against {test.baseline} on the {heading(test.measure).lower()}"
        if test.papers_conclusion == f"highly {test.conclusion}":
            lead = "The paper’s main result nearly reproduces"
            words += f" is significant ({ours}), but not highly so as in the paper ({papers})"
        else:
            words += f" gives “{test.conclusion}” ({ours}) in place of “{test.papers_conclusion}” ({papers})"
    return Statement(lead, f": {words}; {_mean_gap(reproduction)}.")


def departure(reproduction: Reproduction) -> Statement:
    """Say where these runs leave the paper's text, and what the text's own length rule gives."""
    changes = other_rules(reproduction.provenance)
    has_our_rule = changes.pop("length_rule", None) is None
    chosen = {key: changes.pop(key) for key in OPEN_POINTS if key in changes}
    open_points = "where the text is open, we chose with the paper’s figures in view"
    if chosen:
        open_points = f"where the text is open, these runs have {in_words(chosen)}"

    if changes:
        departures = [in_words({key: value}) for key, value in changes.items()]
        if has_our_rule:
            departures.append("our own length rule")
        return Statement("We depart from its text", f" with {listing(departures)}; {open_points}.")
    if not has_our_rule:
        return Statement("We follow its text", f", also in its length rule; {open_points}.")
    rule = "we also accept a move that leaves a route too long, if it is less so than before"
    if strict := with_changes(reproduction.usable_readings, TEXTS_LENGTH_RULE):
        if lost := unsolved(strict.summary):
            rule += f", since with the text’s rule {counted(len(strict.seeds), 'run')} each found no feasible plan on "
            rule += listing(lost)
        else:
            rule += f", though the text’s rule also solves the {counted(len(strict.summary), 'instance')} that we tried"
    return Statement("We depart from its text in one rule", f": {rule}; {open_points}.")


def claim_counts(table: pd.DataFrame) -> str:
    """Count the paper's claims by their verdict."""
    found = table.verdict[table.whose == verdicts.PAPERS_CLAIM]
    parts = []
    for verdict, singular, plural in (
        (verdicts.HOLDS, "holds on our runs", "hold on our runs"),
        (verdicts.MISSED, "is missed", "are missed"),
        (verdicts.WITHIN_CHANCE, "is missed within chance", "are missed within chance"),
        (verdicts.FAILS, "is contradicted", "are contradicted"),
        (verdicts.INCONCLUSIVE, "stays undecided", "stay undecided"),
        (verdicts.NOT_TESTED, "is not tested", "are not tested"),
    ):
        if count := (found == verdict).sum():
            parts.append(f"{count} {singular if count == 1 else plural}")
    return listing(parts)


def claims_and_figures(reproduction: Reproduction, below_bounds: pd.DataFrame) -> Statement:
    total = (reproduction.verdicts.whose == verdicts.PAPERS_CLAIM).sum()
    rest = f", {claim_counts(reproduction.verdicts)}"
    impossible = below_bounds[below_bounds.finding == IMPOSSIBLE]
    if len(impossible):
        rest += (
            f"; and {counted(len(impossible), 'published figure')} of {listing(impossible.algorithm.unique())} "
            f"{'is' if len(impossible) == 1 else 'are'} impossible, shorter than a proven lower bound, on "
            f"{listing(impossible.instance.unique())}"
        )
    return Statement(f"Of its {total} claims", f"{rest}.")
