"""Plans that leave orders out serve the higher priority first, and give true reasons."""

import numpy as np
import pandas as pd
import pytest
from generate_days import write_tight

import mdvrp
from mdvrp import Route, Solution
from mdvrp.engine.unserved import why_unserved

pytestmark = pytest.mark.xdist_group("days")


@pytest.mark.parametrize("seed", range(1001, 1004))
def test_urgent_orders_with_a_planted_plan_are_all_served(seed, tmp_path):
    write_tight(path := tmp_path / "tight.csv", 96, rng := np.random.RandomState(seed))
    rows = pd.read_csv(path).assign(priority=lambda rows: np.where(rows.type == "customer", 2, np.nan))
    others = rows[rows.type == "customer"].assign(priority=1, id=lambda rows: rows.id + "b")
    others[["x", "y"]] = rng.uniform(0, 100, (len(others), 2))
    plan = mdvrp.solve(mdvrp.from_frames(pd.concat([rows, others])), seed=seed, iterations=100_000, allow_unserved=True)
    assert plan.feasible and plan.unserved
    assert all(str(label).endswith("b") for label in plan.unserved)


def test_many_levels_of_priority_are_kept_apart():
    rng = np.random.RandomState(1001)
    places, priority = {"customers": rng.uniform(0, 9, (1200, 2)), "depots": [(0, 0)]}, rng.permutation(1200)
    instance = mdvrp.from_arrays(**places, demands=[1] * 1200, capacity=10, vehicles=3, priority=priority)
    plan = mdvrp.solve(instance, iterations=2000, allow_unserved=True)
    assert sorted(priority[label - 1] for _, labels in plan.routes for label in labels) == list(range(1170, 1200))


def test_an_order_out_of_reach_is_not_blamed_on_full_vehicles():
    places = {"customers": [(1, 0), (50, 0)], "depots": [(0, 0)]}
    instance = mdvrp.from_arrays(**places, demands=[1, 1], capacity=1, vehicles=1, closes=[99, 40])
    plan = mdvrp.solve(instance, iterations=100, allow_unserved=True)
    assert "cannot be served in time" in why_unserved(instance, mdvrp.check(instance, plan))[2]


def test_an_earlier_plan_whose_only_order_became_impossible_is_a_start_too():
    instance = mdvrp.from_arrays(customers=[(1, 0), (2, 0)], depots=[(0, 0)], demands=[9, 1], capacity=1)
    plan = mdvrp.solve(instance, iterations=100, allow_unserved=True, initial=Solution((Route(3, (1,)),)))
    assert ([route.customers for route in plan.routes], plan.unserved) == ([(2,)], (1,))


def test_orders_that_can_be_served_only_together_are():
    ring = np.full((5, 5), 50.0) * (1 - np.eye(5))
    ring[[4, 0, 1, 2], [0, 1, 2, 4]] = 1
    instance = mdvrp.from_arrays(matrix=ring, demands=[1, 1, 1, 9], capacity=5, vehicles=1, max_distance=10)
    plan = mdvrp.solve(instance, iterations=5000, allow_unserved=True)
    assert ([route.customers for route in plan.routes], plan.unserved) == ([(1, 2, 3)], (4,))
