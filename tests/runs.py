"""Made-up runs, as the analysis gets them."""

import numpy as np
import pandas as pd


def made_up_runs(gaps):
    """From an array of instances by seeds for each variant. The BKS is 100, and NaN is a run that is not feasible."""
    rows = [
        (variant, f"i{instance:02}", seed, gap)
        for variant, table in gaps.items()
        for (instance, seed), gap in np.ndenumerate(np.asarray(table, float))
    ]
    runs = pd.DataFrame(rows, columns=["variant", "instance", "seed", "gap"])
    timed = {"equal_time_distance": np.nan, "equal_time_seconds": np.nan}
    return runs.assign(distance=100 + runs.gap, bks=100.0, seconds=1.0, iterations=100, **timed)
