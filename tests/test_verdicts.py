"""Each rule goes both ways on made-up runs."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from mdvrp.analysis import gaps
from mdvrp.analysis.variants import compare_variants
from mdvrp.analysis.verdicts import FAILS, HOLDS, NOT_TESTED, Evidence, as_ten_runs, verdicts

PAPER, PUBLISHED = (pd.read_csv(ROOT / f"config/paper/table{number}.csv") for number in (1, 3))
NO_VARIANTS = pd.DataFrame(columns=["changes", "moment"])


def judged(ours, variants=NO_VARIANTS):
    return verdicts(Evidence(ours, PAPER, PUBLISHED, variants)).set_index("no")


def made_up(edit=None, seeds=10):
    """One run at the paper's best gap, and the others at its mean gap."""
    rows = [
        ("vdba", row.instance, seed, row.gap_avg if seed else row.gap_best, row.seconds)
        for row in PAPER.itertuples()
        for seed in range(seeds)
    ]
    runs = pd.DataFrame(rows, columns=["variant", "instance", "seed", "gap", "seconds"]).assign(
        iterations=1, neighbours=1
    )
    if edit:
        where, column, value = edit
        runs.loc[runs.eval(where), column] = value
    runs["distance"] = runs.instance.map(PAPER.set_index("instance").bks) * (1 + runs.gap / 100)
    instances = PAPER.loc[:, :"bks"].assign(best_known=PAPER.bks, bks_source="paper")
    return gaps.summarise(runs, instances)


def test_the_papers_own_figures_meet_its_claims():
    table = judged(as_ten_runs(PAPER))
    assert set(table.verdict[:"6b"]) == {HOLDS}
    assert set(table.beside_paper) == {"same", ""}


@pytest.mark.parametrize(
    ("claim", "edit"),
    [
        ("1a", ("instance == 'p04'", "gap", 0.01)),
        ("1b", ("instance == 'p07'", "gap", 0.0)),
        ("2a", ("instance == 'p01' and seed == 9", "gap", 0.01)),
        ("2a", ("instance == 'p01' and seed == 9", "gap", np.nan)),
        ("2b", ("instance == 'p13' and seed == 9", "gap", 0.01)),
        ("3a", ("instance == 'p18'", "gap", 3.25)),
        ("3b", ("instance == 'p18'", "gap", 4.67)),
        ("3b", ("instance == 'p18' and seed == 9", "gap", np.nan)),
        ("3c", ("instance == 'p04'", "seconds", 309.0)),
        ("4a", ("instance == 'p17'", "gap", 2.0)),
        ("4b", ("instance == 'p13'", "seconds", 24.0)),
        ("5a", ("seed >= 0", "gap", 5.0)),
        ("5a", ("seed >= 0", "gap", 50.0)),
        ("5b", ("seed >= 0", "gap", 2.0)),
        ("5c", ("seed >= 0", "gap", 1.0)),
        ("6a", ("seed > 0", "gap", 2.0)),
        ("6b", ("seed > 0", "gap", 4.0)),
    ],
)
def test_a_measured_claim_holds_or_fails_with_the_runs(claim, edit):
    assert judged(made_up()).verdict[claim] == HOLDS
    assert judged(made_up(edit)).verdict[claim] == FAILS


def test_doing_better_than_the_paper_is_said():
    assert judged(made_up(("instance == 'p18'", "gap", 0.0))).beside_paper["3a"] == "better"
    assert judged(made_up(("instance == 'p18'", "gap", 9.0))).beside_paper["3a"] == "worse"


def test_too_few_runs_decide_nothing():
    assert set(judged(made_up(seeds=3)).verdict) == {NOT_TESTED}


@pytest.mark.parametrize(
    ("claim", "change"),
    [
        ("7a", "initialisation=random"),
        ("7b", "fitness=penalty"),
        ("7c", "neighbour_filter=false"),
        ("7d", "priority_filter=false"),
        ("8", "flight=false"),
    ],
)
@pytest.mark.parametrize(("harm", "verdict"), [(1.0, HOLDS), (0.0, FAILS), (-1.0, FAILS)])
def test_a_part_helps_if_the_search_is_worse_without_it(claim, change, harm, verdict):
    rows = [("vdba", "a", seed, 105.0) for seed in range(10)]
    rows += [("without", "a", seed, 105 + harm + (seed - 4.5) / 10) for seed in range(10)]
    traces = pd.DataFrame(rows, columns=["variant", "instance", "seed", "distance"]).assign(iteration=1, seconds=0.1)
    runs = traces.assign(iterations=100, seconds=1.0, bks=100.0, gap=traces.distance - 100)
    variants = compare_variants(runs, traces, {"vdba": "", "without": change}, True, 0.05)
    assert judged(made_up(), variants).verdict[claim] == verdict
