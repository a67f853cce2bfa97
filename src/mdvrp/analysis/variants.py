"""Each variant of an experiment against the first, run by run."""

import pandas as pd

from mdvrp.analysis.comparisons import conclusion
from mdvrp.analysis.convergence import gap_at
from mdvrp.analysis.gaps import algorithm_name
from mdvrp.analysis.statistics import holm, paired_test

FINAL, EQUAL_TIME, EARLY = "at the end", "at equal time", "after a tenth of the iterations"


def _moments(runs: pd.DataFrame, traces: pd.DataFrame, by_iterations: bool) -> dict[str, pd.Series]:
    if not by_iterations or runs.variant.nunique() == 1:
        return {FINAL: runs.gap}
    quickest = runs.groupby(["instance", "seed"]).seconds.transform("min")
    return {
        FINAL: runs.gap,
        EQUAL_TIME: gap_at(runs, traces, "seconds", quickest),
        EARLY: gap_at(runs, traces, "iteration", runs.iterations / 10),
    }


def compare_variants(
    runs: pd.DataFrame, traces: pd.DataFrame, changes: dict[str, str], by_iterations: bool, significance: float
) -> pd.DataFrame:
    """Pairs are runs of one instance and seed. Equal time is when the quickest variant of such a set ended."""
    rows = []
    first, *others = changes
    for moment, gaps in _moments(runs, traces, by_iterations).items():
        wide = runs.assign(gap=gaps).pivot(index=["instance", "seed"], columns="variant", values="gap")
        tests = {variant: paired_test(wide[variant], wide[first], significance) for variant in others}
        adjusted = dict(zip(others, holm([test.p_wilcoxon for test in tests.values()]), strict=True))
        for variant in changes:
            per_instance = wide[variant].groupby("instance")
            row = {
                "moment": moment,
                "algorithm": algorithm_name(variant),
                "changes": changes[variant],
                "runs": len(wide),
                "feasible": wide[variant].count(),
                "gap_best": per_instance.min().mean(),
                "gap_avg": per_instance.mean().mean(),
                "seconds": runs.seconds[runs.variant == variant].mean() if moment == FINAL else None,
            }
            if test := tests.get(variant):
                row |= {"difference": test.difference, "ci_low": test.ci_low, "ci_high": test.ci_high}
                words = conclusion(test, adjusted[variant], significance).replace("instances", "pairs")
                row |= {"p_wilcoxon_holm": adjusted[variant], "conclusion": words}
            rows.append(row)
    return pd.DataFrame(rows, columns=[*rows[0], "difference", "ci_low", "ci_high", "p_wilcoxon_holm", "conclusion"])
