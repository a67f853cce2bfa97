import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from mdvrp.analysis import gaps
from mdvrp.analysis.convergence import curves
from mdvrp.analysis.display import display
from mdvrp.analysis.render import from_csv, to_csv, to_latex, to_markdown
from mdvrp.analysis.variants import compare_variants

PAPER = pd.read_csv(ROOT / "config/paper/table1.csv")
INSTANCES = (
    PAPER.loc[:, :"max_length"].assign(paper_bks=PAPER.bks).merge(pd.read_csv(ROOT / "instances/best-known.csv"))
)


def tables(distances, against="paper", instances=INSTANCES):
    runs = pd.DataFrame({"distance": distances, "seed": range(len(distances))})
    runs = runs.assign(variant="vdba", instance="p07", seconds=1.0, iterations=9, neighbours=5)
    instances = gaps.with_references(instances, runs, against)
    published = (
        pd.read_csv(ROOT / "config/paper/table3.csv")
        .drop(columns="no")
        .assign(from_paper=True, bks=np.nan, s_best=np.nan, s_avg=np.nan)
    )
    summary = gaps.summarise(runs, instances)
    return summary.iloc[0], gaps.compare_with_published(summary, published, instances).set_index(
        ["algorithm", "instance"]
    )


def test_eq_22_and_23_count_from_the_papers_bks_and_from_todays():
    row, _ = tables([885.80 * 1.01, 885.80 * 1.03])
    assert (row.gap_best, row.gap_avg) == pytest.approx((1, 2))
    assert row.gap_best_today == pytest.approx(100 * (885.80 * 1.01 / 881.97 - 1))
    assert list(row.index[:16]) == list(PAPER.columns)


def test_a_distance_within_the_rounding_of_the_bks_has_reached_it():
    assert gaps.gap(pd.Series([99.989, 100.011, 100.012]), 100).tolist() == pytest.approx([0, 0, 0.012])


def test_an_infeasible_run_is_counted_but_not_averaged():
    row, _ = tables([900.0, np.nan, 910.0])
    assert (row.runs, row.feasible, row.s_avg) == (3, 2, 905)


def test_without_a_best_known_gaps_count_from_the_shortest_run():
    row, _ = tables([100.0, 110.0], instances=INSTANCES.assign(paper_bks=np.nan, best_known=np.nan))
    assert (row.bks, row.bks_source, row.gap_avg) == (100, "shortest found here", pytest.approx(5))


def test_exactly_the_figures_below_the_best_known_are_suspect():
    _, table = tables([900.0])
    assert list(table.index[table.suspect_gap_best]) == [
        ("GCA", "p02"),
        ("TSVCG", "p14"),
        ("TSVCG", "p17"),
        ("TSVCG", "p20"),
    ]
    assert list(table.index[table.suspect_gap_avg]) == [("TSVCG", "p14")]


def test_published_gaps_are_restated_against_todays_best_known():
    _, table = tables([900.0], against="best_known")
    assert table.gap_best["TSVCG", "p07"] == pytest.approx(100 * (885.80 * 1.0199 / 881.97 - 1))


def test_traces_give_the_gap_early_and_at_equal_time():
    points = [
        ("fast", 5, 0.05, 110),
        ("fast", 100, 1, 102),
        ("slow", 10, 0.4, 108),
        ("slow", 20, 0.8, 105),
        ("slow", 100, 4, 101),
    ]
    traces = pd.DataFrame(points, columns=["variant", "iteration", "seconds", "distance"]).assign(instance="a", seed=1)
    runs = traces[traces.iteration == 100].assign(iterations=100, bks=100, gap=[2.0, 1.0])
    table = compare_variants(runs, traces, {"fast": "", "slow": ""}, True, 0.05)
    assert table.gap_avg.tolist() == pytest.approx([2, 1, 2, 5, 10, 8])
    assert curves(runs, traces, None).query("x == 1").gap.tolist() == pytest.approx([2, 1, 2, 5])


def test_names_stay_text_in_every_form_of_a_table():
    names = ["=1+1", "'=1", "007", "NA", "<b>|*", r"\x_50%"]
    table = pd.DataFrame({"instance": names, "gap": -1.0})
    assert "\n'=1+1,-1\n" in to_csv(table)
    assert from_csv(to_csv(table)).instance.tolist() == names
    assert r"| \<b\>\|\* |" in to_markdown(display(table, "Title"))
    assert r"\textbackslash{}x\_50\% & $-$1.00 \\" in to_latex(display(table, "Title"))
