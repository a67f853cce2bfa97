"""How good each run was before its end, read from its trace."""

import numpy as np
import pandas as pd

from mdvrp.analysis.gaps import algorithm_name, gap

RUN_KEY = ["variant", "instance", "seed"]
_SHARES = np.geomspace(0.01, 1, 41)


def gap_at(runs: pd.DataFrame, traces: pd.DataFrame, clock: str, moments: pd.Series) -> pd.Series:
    """Each run's gap when `clock` (iteration or seconds) showed its moment. Missing if it had nothing feasible."""
    points = traces.merge(runs[RUN_KEY].assign(moment=moments, run=runs.index), on=RUN_KEY)
    distances = points[points[clock] <= points.moment].groupby("run").distance.min()
    return gap(distances.reindex(runs.index), runs.bks)


def curves(runs: pd.DataFrame, traces: pd.DataFrame, time_limit: float | None) -> pd.DataFrame:
    """The mean gap of the runs that end feasible, from the moment when all of them are.

    Instances differ in budget, so `x` is a share of the run's iterations, or of the first variant's mean time
    on the instance. Under one time limit, it is in seconds.
    """
    first = runs[runs.variant == runs.variant.iloc[0]]
    runs = runs[runs.distance.notna()]
    if time_limit is None:
        usual_seconds = runs.instance.map(first.groupby("instance").seconds.mean())
        axes = {
            "share of iterations": ("iteration", runs.iterations, 1.0),
            "share of time": ("seconds", usual_seconds, 1.0),
        }
    else:
        # A run ends a moment after its limit.
        axes = {"seconds": ("seconds", runs.seconds.clip(lower=time_limit), time_limit)}
    rows = []
    for axis, (clock, whole, unit) in axes.items():
        for share in _SHARES:
            groups = gap_at(runs, traces, clock, share * whole).groupby(runs.variant, sort=False)
            rows += [(axis, algorithm_name(name), share * unit, gaps.mean(skipna=False)) for name, gaps in groups]
    return pd.DataFrame(rows, columns=["axis", "algorithm", "x", "gap"])
