import pandas as pd
import pytest

from mdvrp.plots.charts import convergence_chart


@pytest.mark.parametrize(("last_gap", "low_ticks"), [(0.08, [0, 0.05, 0.1]), (0.6, [])])
def test_a_curve_in_the_linear_part_of_the_axis_has_ticks_around_it(last_gap, low_ticks):
    curves = pd.DataFrame({"axis": "seconds", "algorithm": "sisr", "x": [1, 2, 5], "gap": [10, 1, last_gap]})
    ticks = convergence_chart(curves).axes[0].get_yticks()
    assert [tick for tick in ticks if tick <= 0.1] == low_ticks
