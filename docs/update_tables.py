"""Writes the tables of figures in the docs from the committed results: python docs/update_tables.py

A page has each between `<!-- table NAME -->` and `<!-- end -->`. The function of that name returns it.
"""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "docs/results.md", ROOT / "benchmarks/README.md"]
OURS = "VDBA (ours)"
MEASURES = {"gap_best": "best", "gap_avg": "mean"}


def read(table: str, experiment: str = "") -> pd.DataFrame:
    race = ROOT / "benchmarks/results" / experiment
    folder = race if experiment and race.is_dir() else ROOT / "results/reference" / experiment
    return pd.read_csv(folder / "tables" / f"{table}.csv")


def markdown(titles: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A title that starts with > is that of a column of numbers."""
    rule = "|" + "".join("---:|" if title.startswith(">") else "---|" for title in titles)
    header, *body = ("| " + " | ".join(map(str, row)) + " |" for row in ([each.lstrip(">") for each in titles], *rows))
    return "\n".join([header, rule, *body])


def percent(gap: float | None) -> str:
    return "" if gap is None else f"{gap:.2f} %".replace("-0.00", "0.00").replace("-", "−")


def t_tests() -> str:
    tests = pd.concat([read("table4"), read("table5")]).itertuples()
    rows = [
        [
            each.baseline,
            MEASURES[each.measure],
            percent(each.mean_vdba),
            percent(each.mean_baseline),
            f"{each.p_two_tailed:.2g}",
            f"{each.p_paper:.2g}",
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


def verdicts() -> str:
    claims = read("verdicts").query("whose.str.contains('paper')").groupby("verdict").no
    rows = [(verdict, len(numbers), ", ".join(numbers)) for verdict, numbers in claims]
    return markdown(["verdict", ">claims", "their numbers"], sorted(rows, key=lambda row: -row[1]))


def impossible() -> str:
    table, bounds = read("table3"), read("bounds").set_index("instance").lower_bound
    bks = read("table1").set_index("instance").bks
    rows = []
    for measure, words in MEASURES.items():
        for each in table[table[f"impossible_{measure}"]].itertuples():
            gap = getattr(each, measure)
            place, distance = f"No. {each.no}, {each.instance}", bks[each.instance] * (1 + gap / 100)
            rows.append([f"{each.algorithm}, {words}", place, percent(gap), f"{distance:.2f}"])
            rows[-1].append(f"{bounds[each.instance] // 0.01 / 100:.2f}")
    return markdown(["published figure", "instance", ">its gap", ">as a distance", ">proven lower bound"], rows)


def _at_both_moments(experiment: str) -> str:
    table = read("variants", experiment).query("moment in ['at the end', 'at equal time']")
    stars = table.conclusion.str.contains("significantly", na=False).map({True: r"\*", False: ""})
    cells = table.assign(cell=table.gap_avg.map("{:.2f}".format) + stars).groupby("algorithm", sort=False).cell
    return markdown(["variant", ">equal iterations", ">equal time"], ([name, *own] for name, own in cells))


def readings() -> str:
    return _at_both_moments("readings")


def ablations() -> str:
    return _at_both_moments("ablations")


def literal() -> str:
    rows = [
        [name, f"{own.feasible.iloc[0]} of {own.runs.iloc[0]}", own.instances.iloc[0]]
        + [percent(own.mean_vdba.iloc[-1])]
        + [own.conclusion.str.contains(f"significantly {word}").sum() for word in ("better", "worse")]
        for name, own in read("literal").groupby("subject", sort=False)
    ]
    titles = ["reading", ">feasible runs", ">instances with one", ">mean gap on those", ">t-tests won", ">t-tests lost"]
    return markdown(titles, rows)


def leads() -> str:
    gaps = read("table1", "leads").pivot(index="algorithm", columns="instance", values="gap_avg")
    gaps.loc["the paper"] = read("comparison").set_index("instance").gap_avg_paper
    cells = gaps.map(lambda gap: "none feasible" if pd.isna(gap) else f"{abs(gap):.2f}")
    order = ["the paper", *read("table1", "leads").algorithm.unique()]
    return markdown(["switch", *(f">{name}" for name in gaps)], cells.loc[order].itertuples())


def bounds() -> str:
    cordeau = pd.read_csv(ROOT / "instances/lower-bounds.csv").merge(pd.read_csv(ROOT / "instances/best-known.csv"))
    cordeau["gap_to_bound"] = (100 * (1 - cordeau.lower_bound / cordeau.best_known)).clip(lower=0)
    random = read("bounds", "bounds-random")
    random["optimal"], is_long = random.proven.str.startswith("yes"), random.instance.str.contains("long")
    sets = {
        "the paper's 16, 120 s": cordeau[cordeau.instance.isin(read("table1").instance)],
        "Cordeau's 33, 120 s": cordeau,
        "random, short routes, 60 s": random[~is_long],
        "random, long routes, 60 s": random[is_long],
    }
    rows = [
        [name, f"{own.optimal.sum()} of {len(own)}", percent(own.gap_to_bound.mean()), percent(own.gap_to_bound.max())]
        for name, own in sets.items()
    ]
    return markdown(["instances", ">proven optimal", ">mean gap of the bound", ">largest"], rows)


RACES = {
    "modern": "Cordeau's 33; 5 s, 3 seeds",
    "time-windows": "14 with windows and several depots; 30 s",
    "homberger": "6 of Homberger's; 20 s",
    "mixed-fleets": "10 with mixed fleets; 30 s",
    "second-trips": "6 with second trips; 20 s",
    "prizes": "4 with prizes; 20 s",
    "shipments": "6 with shipments; 20 s",
    "x": "15 of the X set; FILO2's time",
    "ails": "6 of the X set; 120 s",
    "belgium": "2 Belgian; 120 s",
}
PEERS = {
    "pyvrp-tuned": "PyVRP, tuned",
    "pyvrp": "PyVRP, default",
    "vroom": "VROOM",
    "filo2": "FILO2",
    "ails": "AILS-II",
}


def races() -> str:
    rows = []
    for name, words in RACES.items():
        variants = read("variants", name).drop_duplicates("algorithm", keep="last").set_index("algorithm")
        if "pyvrp-tuned" not in variants.index:  # a race with one PyVRP has the tuned one
            variants = variants.rename({"pyvrp": "pyvrp-tuned"})
        # Against the peer with the lowest mean gap. The subject of a test is the first solver.
        peer = variants.gap_avg.drop("sisr").idxmin()
        test = variants.loc[peer if variants.index[0] == "sisr" else "sisr"]
        counts = [test.wins, test.ties, test.losses][:: 1 if variants.index[0] == "sisr" else -1]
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
    for name in RACES:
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
    for name, budget in (("days", "30 s, 5 seeds"), ("weeks", "20 s, 1 seed"), ("tight", "30 s, 5 seeds")):
        for day, runs in read("runs", name).groupby("instance", sort=False):
            ours, feasible = runs.query("variant == 'sisr'"), runs.query("status == 'feasible'")
            means = feasible.groupby("variant").distance.mean()
            others = "; ".join(
                f"{PEERS[solver]} {cost:,.0f}" for solver, cost in means.drop("sisr").sort_values().items()
            )
            spread = percent(100 * (ours.distance.max() / ours.distance.min() - 1)) * (len(ours) > 1)
            count = f"{(ours.status == 'feasible').sum()} of {len(ours)}"
            rows.append(
                [f"[{day}](results/{name}/tables/table3.md)", budget, count, f"{means['sisr']:,.0f}", spread, others]
            )
    return markdown(["day", "budget", ">feasible", ">`sisr`", ">its dearest seed above its cheapest", "peers"], rows)


def updated(page: Path) -> str:
    marked = re.compile(r"(?s)<!-- table (\w+) -->.*?<!-- end -->")
    return marked.sub(
        lambda found: f"<!-- table {found[1]} -->\n{globals()[found[1]]()}\n<!-- end -->", page.read_text()
    )


if __name__ == "__main__":
    for each_page in PAGES:
        each_page.write_text(updated(each_page))
