"""Table 3's first algorithm against each of the others: Tables 4 and 5, and the tests that the paper lacks."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from mdvrp.analysis.gaps import MEASURES, PAPERS_VDBA, by_algorithm
from mdvrp.analysis.statistics import PairedTest, holm, paired_test, rank_test

ALL, WITHOUT_SUSPECTS, REPRODUCTION = "all figures", "without suspect figures", "against the paper's own"
_T_TEST_COLUMNS = [
    *("table", "measure", "baseline", "mean_vdba", "variance_vdba", "mean_baseline", "variance_baseline"),
    *("p_two_tailed", "algorithm", "instances", "conclusion"),
]


def conclusion(test: PairedTest, p_value: float, significance: float) -> str:
    """A fifth of the level is "highly" significant, as 0.01 is to 0.05 in the paper."""
    if test.obstacle:
        return test.obstacle
    if p_value >= significance:
        return "no significant difference"
    degree = "highly significantly" if p_value < significance / 5 else "significantly"
    return f"{degree} {'better' if test.difference < 0 else 'worse'}"


def _pairs(gaps: pd.DataFrame, measure: str) -> Iterator[tuple[str, pd.Series, pd.Series]]:
    wide = by_algorithm(gaps, measure)
    for baseline in wide.columns[1:]:
        both = wide[[wide.columns[0], baseline]].dropna()
        yield baseline, both.iloc[:, 0], both.iloc[:, 1]


def t_tests(gaps: pd.DataFrame, measure: str, significance: float) -> pd.DataFrame:
    """Table 4 for the best gap, Table 5 for the mean gap."""
    rows = []
    for baseline, ours, theirs in _pairs(gaps[gaps.algorithm != PAPERS_VDBA], measure):
        test = paired_test(ours, theirs, significance)
        moments = ours.mean(), ours.var(), theirs.mean(), theirs.var()
        words = conclusion(test, test.p_t, significance)
        rows.append((4 + MEASURES.index(measure), measure, baseline, *moments, test.p_t, ours.name, test.pairs, words))
    return pd.DataFrame(rows, columns=_T_TEST_COLUMNS)


def further_tests(gaps: pd.DataFrame, significance: float) -> pd.DataFrame:
    """Each family is corrected by itself. The conclusion rests on Wilcoxon's test, after Holm's correction."""
    rivals = gaps[gaps.algorithm != PAPERS_VDBA]
    families = {ALL: rivals}
    if rivals.suspect_gap_best.any() or rivals.suspect_gap_avg.any():
        families[WITHOUT_SUSPECTS] = rivals.assign(**{m: rivals[m].mask(rivals[f"suspect_{m}"]) for m in MEASURES})
    families[REPRODUCTION] = gaps[gaps.algorithm.isin([gaps.algorithm.iloc[0], PAPERS_VDBA])]
    rows: list[tuple[Any, ...]] = []
    for family, figures in families.items():
        tests = {
            (measure, baseline): paired_test(ours, theirs, significance)
            for measure in MEASURES
            for baseline, ours, theirs in _pairs(figures, measure)
        }
        adjusted = holm([test.p_t for test in tests.values()]), holm([test.p_wilcoxon for test in tests.values()])
        for (key, test), p_t, p_wilcoxon in zip(tests.items(), *adjusted, strict=True):
            rows.append((family, *key, *test[:-1], p_t, p_wilcoxon, conclusion(test, p_wilcoxon, significance)))
    columns = ["family", "measure", "baseline", *PairedTest._fields[:-1], "p_t_holm", "p_wilcoxon_holm", "conclusion"]
    return pd.DataFrame(rows, columns=columns)


def ranks(gaps: pd.DataFrame, significance: float) -> pd.DataFrame:
    """On the instances for which every algorithm has a figure, rounded as published ones are."""
    rows = []
    for measure in MEASURES:
        wide = by_algorithm(gaps[gaps.algorithm != PAPERS_VDBA], measure).dropna().round(2)
        test = rank_test(wide.to_numpy(float), significance)
        words = test.obstacle or ("the ranks differ" if test.p_friedman < significance else "no significant difference")
        for rank, algorithm in sorted(zip(test.mean_ranks, wide.columns, strict=True)):
            rows.append((measure, algorithm, rank, len(wide), test.p_friedman, test.critical_difference, words))
    columns = ["measure", "algorithm", "mean_rank", "instances", "p_friedman", "critical_difference", "conclusion"]
    return pd.DataFrame(rows, columns=columns)
