"""An experiment's collected runs, and the tables that follow from them."""

import json
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mdvrp.analysis import comparisons, gaps
from mdvrp.analysis.convergence import curves
from mdvrp.analysis.display import display_table
from mdvrp.analysis.render import from_csv, to_csv, to_latex, to_markdown
from mdvrp.analysis.variants import compare_variants
from mdvrp.analysis.verdicts import Evidence, verdicts
from mdvrp.experiment.cases import Case
from mdvrp.experiment.layout import BEST_KNOWN, PAPER_TABLES, TABLES
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.published import FIGURES, PAPERS_OWN
from mdvrp.files import PathLike, read_text, write_file
from mdvrp.instance import Floats


def read_table(path: PathLike) -> pd.DataFrame:
    return from_csv(read_text(Path(path)))


def papers_table(name: str) -> pd.DataFrame:
    return read_table(PAPER_TABLES / f"{name}.csv")


def write_tables(experiment: Experiment) -> None:
    study = Study(experiment)
    for name in TABLES:
        table = getattr(study, name)
        shown = display_table(name, table)
        for kind, text in (("csv", to_csv(table)), ("md", to_markdown(shown)), ("tex", to_latex(shown))):
            write_file(Path(experiment.layout.table(name, kind)), text)


class Study:
    """Each name in `layout.TABLES` is a property."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.significance: float = experiment.config["significance"]
        runs = read_table(experiment.layout.runs)
        jobs = {(job.variant, job.instance): job for job in experiment.jobs()}
        self.time_limits = {job.time_limit for job in jobs.values()}
        self.tests_paper = all(
            job.solver == "vdba" and job.time_limit is None for job in jobs.values() if job.variant == runs.variant[0]
        )
        neighbours = {key: job.parameters["neighbours"] for key, job in jobs.items() if job.solver == "vdba"}
        runs["neighbours"] = [neighbours.get(key, np.nan) for key in zip(runs.variant, runs.instance, strict=True)]
        self.instances = gaps.with_references(_catalogue(experiment), runs, experiment.config["gaps_against"])
        self.runs = gaps.with_gaps(runs, self.instances).merge(self.instances[["instance", "bks"]], on="instance")

    @cached_property
    def traces(self) -> pd.DataFrame:
        return read_table(self.experiment.layout.traces)

    @cached_property
    def curves(self) -> pd.DataFrame:
        return curves(self.runs, self.traces, next(iter(self.time_limits)) if len(self.time_limits) == 1 else None)

    @cached_property
    def table1(self) -> pd.DataFrame:
        return gaps.summarise(self.runs.drop(columns="bks"), self.instances)

    @cached_property
    def table2(self) -> pd.DataFrame:
        published = papers_table("table2")
        ours = [
            (gaps.algorithm_name(variant), gaps.OURS, _words(self._shared_parameters(variant)))
            for variant in self.experiment.variants
        ]
        chosen = published[published.algorithm.isin(self.experiment.config.get("baselines", []))]
        return pd.concat([pd.DataFrame(ours, columns=published.columns), chosen], ignore_index=True)

    @cached_property
    def table3(self) -> pd.DataFrame:
        cases = self.experiment.cases
        rows = [
            {**row, "algorithm": gaps.PAPERS_VDBA if row["algorithm"] == PAPERS_OWN else row["algorithm"]}
            for row in self.experiment.baselines
            if row["instance"] in cases and (not row["from_paper"] or cases[row["instance"]].is_benchmark)
        ]
        published = pd.DataFrame(rows, columns=["instance", "algorithm", "from_paper", *FIGURES])
        published = published.astype({"instance": str, "from_paper": bool, **dict.fromkeys(FIGURES, float)})
        return gaps.compare_with_published(self.table1, published, self.instances)

    @cached_property
    def table4(self) -> pd.DataFrame:
        return comparisons.t_tests(self.table3, "gap_best", self.significance)

    @cached_property
    def table5(self) -> pd.DataFrame:
        return comparisons.t_tests(self.table3, "gap_avg", self.significance)

    @cached_property
    def statistics(self) -> pd.DataFrame:
        return comparisons.further_tests(self.table3, self.significance)

    @cached_property
    def ranks(self) -> pd.DataFrame:
        return comparisons.ranks(self.table3, self.significance)

    @cached_property
    def variants(self) -> pd.DataFrame:
        changes = {variant: self._changes(variant) for variant in self.experiment.variants}
        return compare_variants(self.runs, self.traces, changes, self.time_limits == {None}, self.significance)

    @cached_property
    def as_in_paper(self) -> pd.DataFrame:
        """Table 1 of the first variant, if that is VDBA, on the paper's instances and against its BKS."""
        instances = gaps.with_references(self.instances, self.runs, "paper")
        table = gaps.summarise(self.runs.drop(columns="bks"), instances)
        return table[(table.algorithm == table.algorithm[0]) & (table.bks_source == "paper") & self.tests_paper]

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        others = [read_table(other.table("variants")) for other in self.experiment.layout.others()]
        variants = [table for table in (self.variants, *others) if table.algorithm[0] == gaps.algorithm_name("vdba")]
        ablations = pd.concat(variants or [self.variants[:0]])
        return verdicts(Evidence(self.as_in_paper, papers_table("table1"), papers_table("table3"), ablations))

    def _shared_parameters(self, variant: str) -> dict[str, Any]:
        first, *others = (self.experiment.job(variant, name, 0).parameters for name in self.experiment.cases)
        return {key: value for key, value in first.items() if all(other[key] == value for other in others)}

    def _changes(self, variant: str) -> str:
        """How a variant differs from the first, if both have one solver."""
        first, variants = self.runs.variant[0], self.experiment.variants
        if variants[variant]["solver"] != variants[first]["solver"]:
            return ""
        usual = self._shared_parameters(first)
        return _words(
            {key: value for key, value in self._shared_parameters(variant).items() if usual.get(key) != value}
        )


def _words(parameters: dict[str, Any]) -> str:
    return "; ".join(
        f"{key}={value if isinstance(value, str) else json.dumps(value)}" for key, value in parameters.items()
    )


def _catalogue(experiment: Experiment) -> pd.DataFrame:
    """Instances keep the paper's numbers, unless the experiment has others too."""
    paper = papers_table("table1").set_index("instance").to_dict("index")
    best_known = read_table(BEST_KNOWN).set_index("instance").best_known.to_dict()
    cases = experiment.cases
    all_in_paper = all(case.is_benchmark and name in paper for name, case in cases.items())
    rows = []
    for number, (name, case) in enumerate(cases.items(), start=1):
        listed = paper.get(name, {}) if case.is_benchmark else {}
        known = case.best_known or (best_known.get(name) if case.is_benchmark else None)
        identity = {"no": listed["no"] if all_in_paper else number, "instance": name, "group": listed.get("group", "")}
        rows.append({**identity, **_sizes(case), "paper_bks": listed.get("bks"), "best_known": known})
    return pd.DataFrame(rows).astype({"paper_bks": float, "best_known": float})


def _sizes(case: Case) -> dict[str, Any]:
    def common(values: Floats) -> float | str:
        return float(values[0]) if (values == values[0]).all() else "varies"

    instance = case.instance
    return {
        "customers": instance.customers,
        "depots": instance.depots,
        "vehicles_per_depot": common(instance.vehicles),
        "capacity": common(instance.capacities),
        "max_length": common(np.minimum(instance.max_durations, instance.max_distances)),
    }
