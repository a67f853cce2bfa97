"""The report's sentences on results. Each is computed from a table, so that the two cannot disagree."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from mdvrp.paper import verdicts
from mdvrp.paper.claims import T_TESTS
from mdvrp.paper.ten_runs import AHEAD, BEHIND


def listing(words: Iterable[str]) -> str:
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def budget(provenance: dict[str, Any]) -> str:
    """As the records show it."""

    def span(values: list[float], unit: str) -> str:
        low, high = min(values), max(values)
        return f"{low:,.10g} {unit}" if low == high else f"{low:,.10g} to {high:,.10g} {unit}"

    groups: dict[str, list[str]] = {}
    for variant, pairs in provenance["budgets"].items():
        iterations, seconds = ([value for value in values if value] for values in zip(*pairs, strict=True))
        limits = [span(values, unit) for values, unit in ((iterations, "iterations"), (seconds, "s")) if values]
        words = " or ".join(limits) or "the solver's default"
        words += ", whichever ends first" * any(all(pair) for pair in pairs) + ", by instance" * (len(pairs) > 1)
        groups.setdefault(words, []).append(variant)
    if len(groups) == 1:
        return f"The budget of a run is {next(iter(groups))}."
    if len(groups) > 4:
        return "The budget differs between settings."
    named = (
        f"{listing(names) if len(names) <= 3 else f'{len(names)} solvers'}: {words}" for words, names in groups.items()
    )
    return f"The budgets differ. {'; '.join(named)}."


def seeds(values: list[int]) -> str:
    is_span = len(values) > 2 and values == list(range(values[0], values[-1] + 1))
    return f"{values[0]}–{values[-1]}" if is_span else ", ".join(map(str, values))


def opening(table: pd.DataFrame) -> list[tuple[str, str]]:
    """What was reproduced, what was not, and what we cannot tell."""
    claims = table[table.whose == verdicts.PAPERS_CLAIM]

    def named(verdict: str) -> str:
        return "; ".join(f"“{row.claim}” ({row.no})" for row in claims[claims.verdict == verdict].itertuples())

    held, count = claims[claims.verdict == verdicts.HOLDS], claims.verdict.value_counts()
    reproduced = f"{len(held)} of the paper’s {len(claims)} claims hold on our runs"
    if tests := held.no.isin(T_TESTS).sum():
        reproduced += (
            f", among them the conclusions of {'all' if tests == len(T_TESTS) else f'{tests} of its'} five t-tests"
        )
    parts = [("Reproduced.", f"{reproduced}.")]
    if verdicts.WITHIN_CHANCE in count:
        parts.append(
            ("Missed, but within chance.", f"Other seeds could well meet these: {named(verdicts.WITHIN_CHANCE)}.")
        )
    parts.append(("Not reproduced.", f"{named(verdicts.FAILS) or 'No claim is contradicted by enough evidence'}."))
    unknown = [f"{named(verdicts.INCONCLUSIVE)}."] if verdicts.INCONCLUSIVE in count else []
    if verdicts.NOT_TESTED in count:
        unknown.append(f"{count[verdicts.NOT_TESTED]} claims are not tested: the table says what each needs.")
    return [*parts, *([("We cannot tell.", " ".join(unknown))] if unknown else [])]


def differences(agreement: pd.DataFrame) -> str:
    behind, ahead = (list(agreement.instance[agreement.position == side]) for side in (BEHIND, AHEAD))
    sides = [f"we are {side} on {listing(names)}" for side, names in (("behind", behind), ("ahead", ahead)) if names]
    outside = (
        f"The paper’s mean gap lies outside the spread of ours on {len(behind) + len(ahead)} of {len(agreement)} "
        "instances"
    )
    return f"{outside}: {', and '.join(sides)}." if sides else f"{outside}."
