"""Tests on paired samples and on ranks. Where a test cannot be made, its result says why."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from mdvrp.analysis.gaps import GAP_RESOLUTION
from mdvrp.instance import Floats

FEWEST_PAIRS = 3


class PairedTest(NamedTuple):
    pairs: int
    difference: float = math.nan  # the mean of first minus second
    ci_low: float = math.nan
    ci_high: float = math.nan
    effect_size: float = math.nan  # Cohen's d_z
    p_t: float = math.nan
    p_shapiro: float = math.nan
    p_wilcoxon: float = math.nan
    obstacle: str = ""


def paired_test(first: ArrayLike, second: ArrayLike, significance: float) -> PairedTest:
    """Two-tailed. A pair with a missing value is left out."""
    differences = (np.asarray(first, float) - np.asarray(second, float)).round(9)
    differences = differences[~np.isnan(differences)]
    count, mean = len(differences), float(differences.mean()) if len(differences) else math.nan
    if count < FEWEST_PAIRS:
        return PairedTest(count, mean, obstacle=f"no test: too few instances ({count}, and it takes {FEWEST_PAIRS})")
    if np.ptp(differences) == 0:
        return PairedTest(count, mean, obstacle=f"no test: all differences are {'equal' if mean else 'zero'}")
    student = stats.ttest_1samp(differences, 0.0)
    low, high = student.confidence_interval(1 - significance)
    untied = differences[np.abs(differences) >= GAP_RESOLUTION]
    return PairedTest(
        count,
        mean,
        low,
        high,
        effect_size=mean / differences.std(ddof=1),
        p_t=student.pvalue,
        p_shapiro=stats.shapiro(differences).pvalue,
        p_wilcoxon=stats.wilcoxon(untied).pvalue if len(untied) > 1 else 1.0,
    )


def holm(p_values: ArrayLike) -> Floats:
    """Holm's adjustment. Missing values are not part of the family."""
    values = np.asarray(p_values, float)
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
    adjusted = np.full(len(values), np.nan)
    adjusted[order] = np.minimum(np.maximum.accumulate(values[order] * np.arange(len(order), 0, -1)), 1.0)
    return adjusted


def critical_difference(algorithms: int, instances: int, significance: float) -> float:
    """Nemenyi's: mean ranks that lie further apart differ significantly."""
    q = stats.studentized_range.ppf(1 - significance, algorithms, np.inf) / math.sqrt(2)
    return float(q * math.sqrt(algorithms * (algorithms + 1) / (6 * instances)))


class RankTest(NamedTuple):
    mean_ranks: Floats
    p_friedman: float = math.nan
    critical_difference: float = math.nan
    obstacle: str = ""


def rank_test(values: Floats, significance: float) -> RankTest:
    """Friedman's test on a row per instance and a column per algorithm. The lowest value has rank 1."""
    instances, algorithms = values.shape
    ranks = stats.rankdata(values, axis=1).mean(axis=0) if values.size else np.full(algorithms, np.nan)
    if algorithms < 3 or instances < FEWEST_PAIRS:
        return RankTest(ranks, obstacle=f"no test: it takes 3 algorithms with figures on {FEWEST_PAIRS} instances")
    if not np.ptp(values, axis=1).any():
        return RankTest(ranks, obstacle="no test: all differences are zero")
    p_value = stats.friedmanchisquare(*values.T).pvalue
    return RankTest(ranks, p_value, critical_difference(algorithms, instances, significance))
