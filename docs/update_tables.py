"""Writes the docs' figures from the committed results: python docs/update_tables.py

A page has each table or paragraph between `<!-- table NAME -->` and `<!-- end -->`. The function of that name returns
it. The sentences on the reproduction are those of the report.
"""

import json
import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from textwrap import fill

import pandas as pd

from mdvrp.study.analysis import wording
from mdvrp.study.analysis.frames import read_table
from mdvrp.study.analysis.impossible import IMPOSSIBLE, below_bounds
from mdvrp.study.analysis.variants import EQUAL_TIME, FINAL
from mdvrp.study.analysis.wording import percent
from mdvrp.study.paper import verdicts as verdict
from mdvrp.study.paper.evidence import NEEDED_FOR, OtherExperiment
from mdvrp.study.paper.printed import Paper
from mdvrp.study.paper.reproduction import Reproduction
from mdvrp.study.report import sentences
from mdvrp.study.report.answer import answer as opening
from mdvrp.study.report.scope import scope

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / "results/reference"
PAGES = [ROOT / "README.md", ROOT / "docs/results.md", ROOT / "benchmarks/README.md"]
MEASURES = {"gap_best": "best", "gap_avg": "mean"}


def read(table: str, experiment: str = "") -> pd.DataFrame:
    race = ROOT / "benchmarks/results" / experiment
    folder = race if experiment and race.is_dir() else REFERENCE / experiment
    return read_table(folder / "tables" / f"{table}.csv")


def committed(name: str) -> OtherExperiment:
    provenance = json.loads((REFERENCE / name / "provenance.json").read_bytes())
    return OtherExperiment(name, True, provenance, {table: read(table, name) for table in ("runs", "variants")}, {})


@cache
def reproduction() -> Reproduction:
    own, paper = committed(""), Paper.read(ROOT / "config/paper")
    others = {name: committed(name) for name in NEEDED_FOR if (REFERENCE / name).is_dir()}
    return Reproduction("paper", own.tables["runs"], own.tables["variants"], own.provenance, others, paper)


def figures_below_bounds() -> pd.DataFrame:
    instances = read("table1")[["instance", "bks"]].merge(read("bounds")[["instance", "lower_bound"]])
    certificates = {path.stem: json.loads(path.read_bytes()) for path in ROOT.glob("instances/certificates/*.json")}
    certified = {name: each["target"] / each["unit"] for name, each in certificates.items()}
    instances["certified_bound"] = instances.instance.map(certified)
    return below_bounds(read("table3"), instances, reproduction().paper.table1)


def paragraph(*parts: str) -> str:
    """Wrap sentences into lines. A number stays on one line with its percent sign."""
    text = " ".join(filter(None, parts)).replace(" %", "\N{NO-BREAK SPACE}%")
    return fill(text, 120, break_on_hyphens=False).replace("\N{NO-BREAK SPACE}", " ")


def markdown(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A title that starts with > is that of a column of numbers."""
    rule = "|" + "".join("---:|" if title.startswith(">") else "---|" for title in titles)
    header, *body = ("| " + " | ".join(map(str, row)) + " |" for row in ([each.lstrip(">") for each in titles], *rows))
    return "\n".join([header, rule, *body])


def answer() -> str:
    statements = opening(reproduction(), figures_below_bounds())
    return "\n\n".join(paragraph(f"**{each.lead}**{each.rest}") for each in statements)


def machines() -> str:
    found = reproduction().provenance["machines"]
    names = dict.fromkeys(
        f"{each['processor']} with Python {each['python']} and Numba {each['numba']}" for each in found
    )
    return paragraph(f"The protocol's runs were made on {wording.listing(names)}.")


def t_tests() -> str:
    tests = pd.concat([read("table4"), read("table5")]).itertuples()
    rows = [
        [
            each.baseline,
            MEASURES[each.measure],
            percent(each.mean_vdba),
            percent(each.mean_baseline),
            wording.p_value(each.p_two_tailed),
            wording.p_value(each.p_paper),
            each.conclusion,
        ]
        for each in tests
    ]
    return markdown(["against", "gap", ">our VDBA", ">published", ">our p", ">the paper's p", "our VDBA is"], rows)


def protocol() -> str:
    table = read("comparison")

    def column(whose: str) -> list[str]:
        means = [percent(table[f"{measure}_{whose}"].mean()) for measure in ("gap_avg", "gap_best")]
        return [*means, str((table[f"gap_best_{whose}"] <= 0).sum()), f"{table[f'seconds_{whose}'].sum():,.0f} s"]

    labels = ["mean gap", "gap of the best of ten runs", "instances where that run reaches the BKS"]
    labels.append("the 16 mean times, summed (the hardware differs)")
    return markdown(["", ">the paper", ">ours"], zip(labels, column("paper"), column("ours"), strict=True))


def _claims() -> pd.DataFrame:
    table = read("verdicts")
    return table[table.whose == verdict.PAPERS_CLAIM]


def verdicts() -> str:
    rows = [(words, len(numbers), ", ".join(numbers)) for words, numbers in _claims().groupby("verdict").no]
    return markdown(["verdict", ">claims", "their numbers in the report"], sorted(rows, key=lambda row: -row[1]))


def misses() -> str:
    claims = _claims()
    missed = claims[claims.verdict.isin([verdict.FAILS, verdict.MISSED, verdict.WITHIN_CHANCE])]
    rows = missed[["claim", "ours", "verdict", "reason"]].itertuples(index=False)
    return markdown(["the paper's claim", "our runs", "verdict", "reason"], rows)


def impossible() -> str:
    table = figures_below_bounds()
    rows = [
        [
            f"{each.algorithm}, {MEASURES[each.measure]} gap",
            each.instance,
            percent(each.gap),
            wording.decimal(each.distance),
            wording.decimal(wording.rounded_down(each.lower_bound)),
            each.proof,
        ]
        for each in table[table.finding == IMPOSSIBLE].itertuples()
    ]
    return markdown(
        ["published figure", "instance", ">its gap", ">as a distance", ">proven lower bound", "proof"], rows
    )


def _what_ran(experiment: str) -> str:
    other = committed(experiment)
    instances = wording.counted(len(other.provenance["settings"]), "instance")
    return f"`{experiment}.yaml` has {instances}. {scope(other.provenance)} {sentences.read_otherwise(other)}".strip()


def length_rule() -> str:
    return paragraph(sentences.length_rule(reproduction()))


def readings() -> str:
    table = read("readings")
    rows = [
        [
            f"`{each.variant}`",
            each.reading,
            f"{each.feasible} of {each.runs}",
            percent(each.gap_avg),
            percent(each.gap_default),
            each.agreeing,
        ]
        for each in table.itertuples()
    ]
    titles = ["variant", "VDBA with", ">feasible runs", ">mean gap", ">ours there", ">t-tests as in the paper"]
    return f"{paragraph(_what_ran('readings'), sentences.readings(table))}\n\n{markdown(titles, rows)}"


def most_literal() -> str:
    return paragraph(sentences.most_literal(reproduction()))


def differences() -> str:
    runs = f"We have {read('agreement').runs.min()} runs of each instance."
    return paragraph(runs, sentences.differences(read("agreement")), sentences.unexplained(reproduction()))


def ablations() -> str:
    table, rows = read("variants", "ablations"), []
    for name, own in table[table.moment.isin([FINAL, EQUAL_TIME])].groupby("algorithm", sort=False):
        stars = [r"\*" if "significantly" in str(conclusion) else "" for conclusion in own.conclusion]
        rows.append([name, *(f"{gap:.2f}{star}" for gap, star in zip(own.gap_avg, stars, strict=True))])
    return f"{paragraph(_what_ran('ablations'))}\n\n{markdown(['variant', '>equal iterations', '>equal time'], rows)}"


def sensitivity() -> str:
    table = read("effects", "sensitivity")
    effects = [
        f"with `{each.parameter}` from {each.level}, the gap is {abs(each.difference):.2f} points "
        f"{'lower' if each.difference < 0 else 'higher'} than in its lowest third"
        for each in table[table.conclusion.str.contains("significantly", na=False)].itertuples()
    ]
    found = f"These effects are significant: {'; '.join(effects)}." if effects else "No effect is significant."
    if table.conclusion.dropna().str.startswith("too few").all():
        found = "Those are too few for any effect to be significant, so the figure shows only tendencies."
    is_feasible = read("runs", "sensitivity").status == "feasible"
    covered = (
        f"Of its {len(is_feasible)} runs, {is_feasible.sum()} are feasible. The effects cover the "
        f"{table.instances.min()} instances on which every setting is."
    )
    return paragraph(_what_ran("sensitivity"), covered, found)


def bounds() -> str:
    cordeau = pd.read_csv(ROOT / "instances/lower-bounds.csv").merge(pd.read_csv(ROOT / "instances/best-known.csv"))
    cordeau["gap_to_bound"] = (100 * (1 - cordeau.lower_bound / cordeau.best_known)).clip(lower=0)
    random = read("bounds", "bounds-random")
    random["optimal"], is_long = random.proven.str.startswith("yes"), random.instance.str.contains("long")
    sets = {
        "the paper's 16, 600 s": cordeau[cordeau.instance.isin(read("table1").instance)],
        "Cordeau's other 17, 120 s": cordeau[~cordeau.instance.isin(read("table1").instance)],
        "random, short routes, 60 s": random[~is_long],
        "random, long routes, 60 s": random[is_long],
    }
    rows = [
        [name, f"{own.optimal.sum()} of {len(own)}", percent(own.gap_to_bound.mean()), percent(own.gap_to_bound.max())]
        for name, own in sets.items()
    ]
    return markdown(["instances", ">proven optimal", ">mean gap of the bound", ">largest"], rows)


RACES = {
    "time-windows": "6 with windows and several depots; 30 s",
    "homberger": "6 of Homberger's; 20 s",
    "mixed-fleets": "6 with mixed fleets; 30 s",
    "second-trips": "6 with second trips; 20 s",
    "prizes": "6 with prizes; 20 s",
    "shipments": "6 with shipments; 20 s",
    "x": "8 of the X set; FILO2's time",
    "ails": "8 of the X set; 120 s",
}
TUNED_ON = {"modern": "Cordeau's 33; 5 s"}
PEERS = {
    "pyvrp-tuned": "PyVRP, tuned",
    "pyvrp": "PyVRP, default",
    "vroom": "VROOM",
    "filo2": "FILO2",
    "ails": "AILS-II",
}


def races() -> str:
    return _mean_gaps(RACES)


def cordeau() -> str:
    return _mean_gaps(TUNED_ON)


def _mean_gaps(experiments: dict[str, str]) -> str:
    rows = []
    for name, words in experiments.items():
        variants = read("variants", name).drop_duplicates("algorithm", keep="last").set_index("algorithm")
        if "pyvrp-tuned" not in variants.index:  # a race with one PyVRP has the tuned one
            variants = variants.rename({"pyvrp": "pyvrp-tuned"})
        # Against the peer with the lowest mean gap. The subject of a test is the first solver.
        peer = variants.gap_avg.drop("sisr").idxmin()
        if variants.index[0] == "sisr":
            test = variants.loc[peer]
            counts = [test.wins, test.ties, test.losses]
        else:
            test = variants.loc["sisr"]
            counts = [test.losses, test.ties, test.wins]
        means = variants.gap_avg
        others = "; ".join(
            f"{PEERS[solver]} {percent(gap)}" for solver, gap in means.drop("sisr").sort_values().items()
        )
        rows.append([f"[{words}](results/{name}/tables/table3.md)", percent(means["sisr"]), others])
        rows[-1] += [f"{means['sisr'] / means[peer]:.2f}", ", ".join(f"{each:.0f}" for each in counts)]
        rows[-1].append("too few" if "too few" in test.conclusion else f"{test.p_wilcoxon_holm:.2g}")
    titles = ["instances and budget", ">`sisr`", "peers, the best first", ">ratio", ">wins, ties, losses", ">p (Holm)"]
    return markdown(titles, rows)


def losses() -> str:
    rows = []
    for name in RACES | TUNED_ON:
        gaps = (
            read("table3", name)
            .query("source == 'our runs'")
            .pivot(index="instance", columns="algorithm", values="gap_avg")
        )
        for instance, own in gaps.iterrows():
            if own[peer := own.drop("sisr").idxmin()] < own["sisr"] - 0.005:
                rows.append([name, instance, percent(own["sisr"]), percent(own[peer]), PEERS[peer]])
    return markdown(["race", "instance", ">`sisr`", ">the best peer", "which"], rows)


def days() -> str:
    rows = []
    for name, budget in (("days", "30 s, 2 seeds"), ("weeks", "20 s, 1 seed")):
        for day, runs in read("runs", name).groupby("instance", sort=False):
            ours, feasible = runs.query("variant == 'sisr'"), runs.query("status == 'feasible'")
            means = feasible.groupby("variant").distance.mean()
            others = "; ".join(
                f"{PEERS[solver]} {cost:,.0f}" for solver, cost in means.drop("sisr").sort_values().items()
            )
            count = f"{(ours.status == 'feasible').sum()} of {len(ours)}"
            rows.append([f"[{day}](results/{name}/tables/table3.md)", budget, count, f"{means['sisr']:,.0f}", others])
    return markdown(["day", "budget", ">feasible", ">`sisr`", "peers"], rows)


def tight_days() -> str:
    is_feasible = read("runs", "tight").status == "feasible"
    return paragraph(
        f"In 30 s, `sisr` finds a feasible plan for {is_feasible.sum()} of",
        f"[{len(is_feasible)} tight days](results/tight/tables/table3.md).",
    )


def updated(page: Path) -> str:
    marked = re.compile(r"(?s)<!-- table (\w+) -->.*?<!-- end -->")
    return marked.sub(
        lambda found: f"<!-- table {found[1]} -->\n{globals()[found[1]]()}\n<!-- end -->", page.read_text()
    )


if __name__ == "__main__":
    for each_page in PAGES:
        each_page.write_text(updated(each_page))
