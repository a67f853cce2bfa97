"""The figures in the README and in docs/results.md are those of the committed tables."""

import pandas as pd
import pytest
from helpers import ROOT

from mdvrp.paper.claims import T_TESTS
from mdvrp.paper.ten_runs import AHEAD, BEHIND
from mdvrp.report.sentences import listing

README, RESULTS = (" ".join((ROOT / page).read_text().split()) for page in ("README.md", "docs/results.md"))


def table(name, experiment=""):
    return pd.read_csv(ROOT / "results/reference" / experiment / f"tables/{name}.csv")


def row(*cells):
    return f"| {' | '.join(cells)} |"


@pytest.mark.parametrize("page", [README, RESULTS], ids=["README", "results"])
def test_the_headline_figures(page):
    both = table("comparison")
    for measure in ("gap_best", "gap_avg"):
        assert row(*(f"{both[f'{measure}_{whose}'].mean():.2f} %" for whose in ("paper", "ours"))) in page
    assert row(*(f"{both[f'seconds_{whose}'].sum():,.0f} s" for whose in ("paper", "ours"))) in page


def test_the_count_of_verdicts():
    claims = table("verdicts").query('whose != "our question"')
    count = claims.verdict.value_counts()
    assert (
        f"Of the paper's {len(claims)} claims, {count['holds']} hold, {count['within chance']} are missed within "
        f"chance, {count['does not hold']} do not hold and {count['inconclusive']} are inconclusive."
    ) in README
    assert set(claims.set_index("no").verdict[list(T_TESTS)]) == {"holds"}
    assert set(claims.verdict[claims.no.str.startswith("7")]) == {"inconclusive"}


def test_the_most_literal_reading():
    verdicts = table("verdicts", "literal").set_index("no").verdict
    assert [number for number in T_TESTS if verdicts[number] == "holds"] == ["5b", "6b"]
    assert f"{table('table1', 'literal').gap_avg.mean():.2f} % under the most literal" in README


@pytest.mark.parametrize("experiment", ["readings", "ablations"])
def test_each_variants_gaps_and_stars(experiment):
    for name, rows in table("variants", experiment).groupby("algorithm"):
        moments = rows.set_index("moment").loc[["at the end", "at equal time"]].itertuples()
        assert (
            row(name, *(f"{each.gap_avg:.2f}" + r"\*" * (each.p_wilcoxon_holm < 0.05) for each in moments)) in RESULTS
        )


def test_where_we_differ_and_the_switches():
    positions = table("agreement").groupby("position").instance
    assert f"We are behind the paper on {listing(positions.get_group(BEHIND))}." in RESULTS
    assert f"We are ahead on {listing(positions.get_group(AHEAD))}." in RESULTS
    for name, rows in table("table3", "leads").groupby("algorithm"):
        line = RESULTS.split("| switch |")[1].split(f"| {name} |")[1].split("|")[1:6]
        assert [cell.strip() for cell in line] == ["none feasible" if pd.isna(x) else f"{x:.2f}" for x in rows.gap_avg]


@pytest.mark.parametrize("experiment", ["modern", "time-windows", "mixed-fleets"])
def test_sisr_against_pyvrp(experiment):
    variants = table("variants", experiment)
    ours, tuned = variants.iloc[0], variants.iloc[-1]
    gaps = row(f"{ours.gap_avg:.2f} %", f"{tuned.gap_avg:.2f} %")
    assert (ours.feasible, gaps in RESULTS, gaps in README) == (ours.runs, True, True)
    assert row(f"{tuned.losses:.0f}, {tuned.ties:.0f}, {tuned.wins:.0f}", f"{tuned.p_wilcoxon_holm:.2g}") in RESULTS


@pytest.mark.parametrize("experiment", ["x", "belgium"])
def test_sisr_against_the_solvers_for_one_depot(experiment):
    variants = table("variants", experiment).set_index("algorithm")
    ours, gaps = variants.loc["sisr"], variants.gap_avg.map("{:.2f} %".format)

    def cells(*solvers):
        return " ".join(row(*(gaps.get(solver, "") for solver in solvers)).split())

    assert variants.feasible.tolist() == variants.runs.tolist()
    assert cells("sisr", "pyvrp", "filo2", "hgs") in README
    assert cells("sisr", "filo2", "hgs", "pyvrp") in RESULTS
    assert row(f"{ours.wins:.0f}, {ours.ties:.0f}, {ours.losses:.0f}", f"{ours.p_wilcoxon_holm:.2g}") in RESULTS


def test_the_long_budget_and_vdba_in_five_seconds():
    for instance, runs in table("runs", "long").groupby("instance"):
        runs = runs.set_index("variant")
        gaps = (f"{abs(runs.gap[solver]):.2f} %" for solver in ("sisr", "pyvrp"))
        assert row(instance, f"{runs.seconds['sisr']:.0f}", *gaps) in RESULTS
    assert f"{table('runs', 'modern-vdba').gap.mean():.2f} % with seed 1" in RESULTS


def test_the_generated_days():
    for _, runs in table("runs", "days").groupby("instance"):
        costs = runs.groupby("variant").distance
        means = (f"{costs.mean()[variant]:,.0f}" for variant in ("sisr", "pyvrp-tuned", "pyvrp"))
        assert row(*means, f"{100 * (costs.max()['sisr'] / costs.min()['sisr'] - 1):.1f} %") in RESULTS


def test_the_sensitivity_study():
    significant = table("effects", "sensitivity").query("p_wilcoxon_holm < 0.05")
    assert significant.parameter.nunique() == 1
    assert f"the gap is {-significant.difference.min():.2f} points lower" in RESULTS
