"""The sentences on results follow the runs, whichever way those go."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from made_up_study import PAPER, contents_of, runs_like_the_papers, usual_evidence

from mdvrp.study.analysis.effects import SweepRuns, effects, ranked_settings
from mdvrp.study.analysis.variants import EQUAL_TIME
from mdvrp.study.paper import verdicts
from mdvrp.study.report import sentences
from mdvrp.study.report.answer import claim_counts
from mdvrp.study.report.comparison_answer import comparison_answer
from mdvrp.study.report.contents import Tuning
from mdvrp.study.report.files import table_texts
from mdvrp.study.report.findings import Findings


def findings_of(runs=None, others=None, **parameters):
    contents = contents_of(runs_like_the_papers() if runs is None else runs, others, **parameters)
    return Findings(contents, contents.reproduction, "page")


def everywhere(gap):
    return dict.fromkeys(PAPER.instances, gap)


@pytest.fixture(scope="module")
def usual():
    return findings_of(others=usual_evidence())


def test_the_answer_has_the_result_the_departure_and_the_impossible_figures(usual):
    result, departure, claims = map(str, usual.answer)
    assert result.startswith("The paper’s main result reproduces: all five of its t-tests")
    assert "our mean gap is 0.85 % over 16 instances (the paper: 0.90 %)" in result  # 0.1 × 0.33 + 0.9 × 0.9025
    assert departure.startswith("We depart from its text in one rule")
    assert "with the text’s rule 5 runs each found no feasible plan on p14, p17 and p20;" in departure
    assert claims.startswith("Of its 24 claims, 17 hold on our runs, 1 is contradicted, 2 stay undecided and 4 are not")
    assert "5 published figures of GCA and TSVCG are impossible" in claims
    assert claims.endswith("lower bound, on p02, p14, p17 and p20.")


def test_a_miss_within_chance_is_counted_apart_from_the_others():
    table = pd.DataFrame({"whose": verdicts.PAPERS_CLAIM, "verdict": [verdicts.MISSED, *[verdicts.WITHIN_CHANCE] * 2]})
    assert claim_counts(table) == "1 is missed and 2 are missed within chance"


@pytest.mark.parametrize(
    ("gaps", "words"),
    [
        ({"p13": 1.5}, "nearly reproduces: four of its five t-tests conclude the same on our runs, while the one"),
        (everywhere(1.5), "reproduces in part: "),
        (everywhere(30.0), "does not reproduce: none of its five t-tests"),
        ({"p01": [0.0, np.nan]}, "over 16 instances, leaving out 5 infeasible runs (the paper"),
        ({"p14": np.nan}, "does not reproduce: no run is feasible on p14."),
    ],
)
def test_the_answer_says_so_when_the_paper_does_not_reproduce(gaps, words):
    assert words in str(findings_of(runs_like_the_papers(**gaps)).answer[0])


def test_another_protocol_cannot_show_whether_the_paper_reproduces():
    words = str(findings_of(runs_like_the_papers(seeds=3), bats=5).answer[0])
    assert words.startswith("This is not the paper’s protocol, so it cannot show whether the paper reproduces")
    assert "3 runs of each in place of 10 and bats=5 (the paper has 30)" in words


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"length_rule": "strict"}, "We follow its text, also in its length rule;"),
        (
            {"flight_swaps": "values", "capacity_rule": "fitness"},
            "We depart from its text with a flight by values, a looser capacity rule and our own length rule;",
        ),
        ({"flight": False}, "We depart from its text with flight=false and our own length rule;"),
        ({"flight": False, "length_rule": "strict"}, "We depart from its text with flight=false;"),
        ({"insertion": "random"}, "than before; where the text is open, these runs have random insertion."),
    ],
)
def test_the_departures_are_those_of_the_runs(parameters, words):
    assert words in str(findings_of(**parameters).answer[1])


def test_the_length_rule_is_judged_alone_and_not_by_the_most_literal_reading(usual):
    words = sentences.length_rule(usual.reproduction)
    assert "63 of its 80 runs are feasible: none on p14, p17 and p20, and only some on p13." in words
    assert "p16" not in words
    # All but 2a, the one about p01 alone, and 1b, about p07, need an instance with a length limit.
    assert "Of the 17 claims that hold with our rule, these runs lose 15." in words
    without = findings_of(others={"literal": usual_evidence()["literal"]})
    assert "we cannot say what rests on ours" in sentences.length_rule(without.reproduction)
    assert "feasible plan" not in str(without.answer[1])


def test_the_literal_result_is_given_one_way(usual):
    words, table = sentences.most_literal(usual.reproduction), usual.contents.tables["literal"]
    agreeing = (table.agrees == "yes").sum()
    assert "105 of its 160 runs are feasible: none on p13, p14, p16, p17 and p20, and only some on p12." in words
    assert set(table.instances) == {11}
    assert (
        f"11 instances with a feasible run, the mean gap is {table.mean_vdba.iloc[-1]:.2f} %, and {agreeing} of"
        in words
    )
    assert usual.reproduction.verdicts.ours.iloc[-1] == f"{agreeing} of 5, on the 11 instances with a feasible run"


def test_evidence_with_other_settings_says_so_in_its_tables_and_decides_nothing():
    findings = findings_of(others=usual_evidence(), bats=5)
    for name in ("literal", "readings", "leads"):
        for ending in (".csv", ".md", ".tex"):
            assert "bats=30 (here 5)" in table_texts(findings.contents, name, name)[ending]
    assert "The experiment forty-seeds has bats=30 (here 5), so no missed claim" in findings.missing_evidence[0]
    table = findings.reproduction.verdicts
    assert (set(table.chance), table.verdict.iloc[-1]) == ({""}, "not tested")


def test_evidence_that_other_code_made_decides_nothing():
    findings = findings_of(others=usual_evidence(p01=0.5))
    assert "has other distances from the same seeds" in findings.missing_evidence[0]
    assert findings.reproduction.many_seeds is None


def test_every_figure_below_a_printed_bound_is_listed_with_its_tolerance_and_its_proof(usual):
    table = usual.below_bounds.fillna({"proof": ""})
    assert table[["algorithm", "instance", "measure", "finding", "proof"]].to_numpy().tolist() == [
        ["GCA", "p02", "gap_best", "impossible", "certified"],
        ["TSVCG", "p14", "gap_best", "impossible", "certified"],
        ["TSVCG", "p14", "gap_avg", "impossible", "certified"],
        ["TSVCG", "p17", "gap_best", "impossible", "certified"],
        ["TSVCG", "p20", "gap_best", "impossible", "search alone"],
        ["VDBA (paper)", "p16", "gap_best", "within the tolerance", ""],
        ["VDBA (paper)", "p17", "gap_best", "within the tolerance", ""],
    ]
    assert table.distance[[0, 4, 5]].tolist() == pytest.approx([473.53 * 0.9781, 4058.07 * 0.9999, 2572.22])
    assert table.tolerance[4] == pytest.approx(4057.66 * 0.00005 + 0.011, abs=1e-4)
    assert "The figures on p02, p14 and p17 are certified" in sentences.certificates(table)
    assert usual.comparison.note.startswith("On p16 and p17, the paper’s distance lies below a lower bound, but by no")


@pytest.mark.parametrize(
    ("first_five", "words"),
    [(2.0, "on p07 with a looser priority filter"), (0.37, "No reading that we ran explains why we are behind on p07")],
)
def test_a_reading_is_a_lead_only_if_ours_is_behind_on_the_same_seeds(first_five, words):
    gaps = [first_five] * 5 + [2.0] * 35  # the paper's mean gap is 0.37
    findings = findings_of(runs_like_the_papers(p07=gaps), usual_evidence(p07=gaps))
    assert words in sentences.unexplained(findings.reproduction)


def race(instances=16, **gaps):
    """Each solver has its gap, plus a hundredth of it for each instance before."""
    runs = [
        runs_like_the_papers(name, 1, **{each: gap * (1 + number / 100) for number, each in enumerate(PAPER.instances)})
        for name, gap in gaps.items()
    ]
    runs = pd.concat(runs, ignore_index=True)
    return contents_of(runs[runs.instance.isin(PAPER.instances[:instances])], is_reproduction=False)


def test_a_comparison_opens_with_the_best_against_the_runner_up_and_the_first():
    assert list(map(str, comparison_answer(race(8, usual=8.0, good=4.0, best=2.0)))) == [
        "best is best of 3: it has a mean gap of 2.07 % over 8 instances.",
        "Against the runner-up, good, its mean gap is 2.07 points lower. It wins 8 instances, ties 0 and loses 0. "
        "That is significant (p = 0.0234).",  # three pairs, each with 2 / 2**8
        "Against the first one listed, usual, its mean gap is 6.21 points lower. It wins 8 instances, ties 0 and "
        "loses 0. That is significant (p = 0.0156).",  # two tests against the first
    ]


def test_a_tuned_winner_is_set_against_its_untuned_setting_too():
    tuning = Tuning({"mine-tuned": "knob=3"}, {"mine-tuned": "mine"}, "tuned.yaml", [], {})
    contents = replace(race(8, **{"mine-tuned": 2.0, "rival": 4.0, "mine": 8.0}), tuning=tuning)
    assert str(comparison_answer(contents)[2]).startswith("Against its untuned setting, mine, its mean gap is 6.21")


def test_a_solver_that_overran_its_time_limit_is_named():
    contents = race(8, fair=4.0, late=2.0)
    runs = contents.runs.assign(seconds=np.where(contents.runs.variant == "late", 15.0, 2.1))
    budgets = {"fair": [(None, 2.0)], "late": [(None, 2.0)]}
    contents = replace(contents, runs=runs, provenance={**contents.provenance, "budgets": budgets})
    assert list(map(str, comparison_answer(contents)[2:])) == [
        "late overran its time limit: 8 runs took up to 15.0 s, against 2 s. That favours it."
    ]


def test_a_comparison_on_too_few_instances_says_how_many_it_takes():
    assert str(comparison_answer(race(4, usual=4.0, mine=2.0))[1]).endswith("too few instances: 4 (it takes 6).")


def test_a_solver_that_fails_is_not_best_and_a_tie_has_no_winner():
    winner, runner_up = map(str, comparison_answer(race(broken=np.nan, sound=9.0)))
    assert winner.startswith("sound is best of 2")
    assert "it has 16 more feasible runs" in runner_up
    assert str(comparison_answer(race(one=1.0, other=1.0))[0]).startswith("2 of 2 share first place")


def test_equals_have_no_margin_and_none_of_them_is_ahead_at_equal_time():
    contents = race(one=1.0, other=1.0)
    variants = contents.tables["variants"]
    contents.tables["variants"] = pd.concat([variants, variants.assign(moment=EQUAL_TIME)])
    _, runner_up, at_equal_time = map(str, comparison_answer(contents))
    assert "its mean gap is the same to two decimals" in runner_up
    assert at_equal_time.startswith("At equal time, one shares first place")


def with_sweep(contents, **settings):
    """The variants a to d are the sweep's settings."""
    runs = contents.runs[contents.runs.variant.isin(list("abcd"))]
    sweeps = [SweepRuns("sweep", pd.DataFrame(settings, list("abcd"), dtype=object), runs, sampled=False)]
    return replace(
        contents, tables=contents.tables | {"effects": effects(sweeps, 0.05), "settings": ranked_settings(sweeps)}
    )


@pytest.mark.parametrize(
    ("rival", "title"), [({}, "The solvers"), ({"rival": 5.0}, "Each pair of solvers, on the mean gap")]
)
def test_two_levels_that_are_two_settings_get_one_verdict(rival, title):
    contents = with_sweep(race(7, **rival, a=4.0, b=3.0, c=2.0, d=1.0), size=[1, 2, 3, 4], fixed=[0] * 4)
    shown = contents.chosen_rows("effects").query("parameter == 'size'")[1:]
    assert shown.conclusion.tolist() == [f"see “{title}”"] * 3
    assert shown.p_wilcoxon_holm.isna().all()
    assert shown.difference.tolist() == pytest.approx([-1.03, -2.06, -3.09])


def test_an_effect_keeps_its_test_where_no_other_table_shows_it():
    contents = race(7, a=4.0, b=3.0, c=2.0, d=1.0)
    grid = with_sweep(contents, size=[1, 1, 2, 2], depth=[1, 2, 1, 2])
    assert grid.chosen_rows("effects").conclusion.dropna().tolist() == ["significantly better"] * 2
    large = replace(with_sweep(contents, size=[1, 2, 3, 4]), shown=["d"])
    assert large.chosen_rows("effects").conclusion[1:].tolist() == [*["significantly better"] * 2, "see “The solvers”"]


def test_the_page_tests_no_pair_twice():
    contents = race(usual=4.0, good=2.0, best=1.0)
    assert contents.chosen_rows("variants").algorithm.tolist() == ["usual", "good", "best"]
    assert contents.chosen_rows("pairs")[["subject", "baseline"]].to_numpy().tolist() == [["good", "best"]]
    assert contents.chosen_rows("statistics").empty


def test_the_table_of_solvers_has_rows_when_the_figures_do_not_show_the_first_setting():
    contents = replace(race(usual=4.0, good=2.0, best=1.0), shown=["best"])
    assert contents.chosen_rows("variants").algorithm.tolist() == ["usual", "best"]
