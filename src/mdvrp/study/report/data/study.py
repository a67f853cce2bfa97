"""A rule's input files as data frames, and the further tables that follow from them."""

import json
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from mdvrp.files import read_text, write_file
from mdvrp.study.analysis import comparisons, effects, gaps, variants
from mdvrp.study.analysis.convergence import primal_integrals
from mdvrp.study.analysis.effects import SweepRuns
from mdvrp.study.analysis.frames import read_table
from mdvrp.study.experiment.layout import MAIN_EXPERIMENT
from mdvrp.study.experiment.plan import Experiment
from mdvrp.study.paper.evidence import OtherExperiment
from mdvrp.study.paper.printed import Paper
from mdvrp.study.paper.reproduction import Reproduction
from mdvrp.study.paper.ten_runs import PAPERS_RUNS
from mdvrp.study.report.catalogue import TABLE_KINDS
from mdvrp.study.report.contents import Contents, Tuning
from mdvrp.study.report.data.instances import read_with_instances
from mdvrp.study.report.data.others import other_experiments
from mdvrp.study.report.data.outputs import contenders
from mdvrp.study.report.data.parameters import changes_from_first
from mdvrp.study.report.data.published import FIGURES, PAPERS_OWN, read_baselines, reproduces_paper
from mdvrp.study.report.files import table_texts

# More lines than this cannot be told apart.
MOST_SHOWN = 8
PAPERS_INSTANCES = 16
_PAPERS_TABLES = ("table1", "table2", "table3", "table4", "table5")


class Study:
    """`inputs` are a rule's, by name, and each is read when it is first needed.

    Each table that the paper lacks is a property, here or of the `Reproduction`.
    """

    def __init__(self, experiment: Experiment, inputs: Any) -> None:
        self.experiment, self.inputs = experiment, inputs
        self.significance = experiment.settings.significance

    def table(self, name: str) -> pd.DataFrame:
        """A table of the catalogue."""
        table: pd.DataFrame = getattr(self if hasattr(Study, name) else self.reproduction, name)
        return table

    def write_table(self, name: str, table: pd.DataFrame, files: Sequence[str]) -> None:
        """Writes it as CSV, Markdown, a LaTeX float and a bare tabular, which is the order of `files`."""
        experiment = self.experiment.layout.name
        label = name if experiment == MAIN_EXPERIMENT else f"{experiment}:{name}"
        contents = self.contents({name: table}, with_reproduction=name not in _PAPERS_TABLES)
        texts = table_texts(contents, name, label)
        for ending, file in zip(TABLE_KINDS, files, strict=True):
            write_file(Path(file), texts[ending])

    def contents(self, tables: Mapping[str, pd.DataFrame], with_reproduction: bool = True) -> Contents:
        return Contents(
            name=self.experiment.layout.name,
            provenance=self.provenance,
            runs=self.runs,
            instances=self.instances,
            tables=tables,
            published=list(dict.fromkeys(shown_name(row.algorithm) for row in read_baselines(self.experiment))),
            reproduction=self.reproduction if with_reproduction else None,
            tuning=self._tuning(),
        )

    def with_papers_p(self, tests: pd.DataFrame, papers_tests: pd.DataFrame) -> pd.DataFrame:
        """Adds the paper's own p to Table 4 or 5, if the experiment has just the paper's instances and as many runs."""
        in_paper = self.instances.paper_bks.notna()
        has_papers_size = in_paper.sum() == PAPERS_INSTANCES and len(self.experiment.seeds) == PAPERS_RUNS
        if not (reproduces_paper(self.experiment) and in_paper.all() and has_papers_size):
            return tests
        papers_p = papers_tests.set_index(["measure", "baseline"]).p_two_tailed
        return tests.join(papers_p.rename("p_paper"), on=["measure", "baseline"])

    # What earlier rules wrote

    @cached_property
    def provenance(self) -> dict[str, Any]:
        """Tables need only the facts, and so are not made again for a new commit."""
        stored = json.loads(read_text(Path(self.inputs.get("provenance") or self.inputs["facts"])))
        return {"config": self.experiment.config, **stored}

    @cached_property
    def runs(self) -> pd.DataFrame:
        return read_table(self.inputs["gaps"])

    @cached_property
    def instances(self) -> pd.DataFrame:
        return read_with_instances(self.inputs["instances"])

    @cached_property
    def traces(self) -> pd.DataFrame:
        return read_table(self.inputs["traces"])

    @cached_property
    def table1(self) -> pd.DataFrame:
        return self._written("table1")

    @cached_property
    def table2(self) -> pd.DataFrame:
        return self._written("table2")

    @cached_property
    def table3(self) -> pd.DataFrame:
        return self._written("table3")

    @cached_property
    def table4(self) -> pd.DataFrame:
        return self._written("table4").drop(columns="bks_source", errors="ignore")

    @cached_property
    def table5(self) -> pd.DataFrame:
        return self._written("table5").drop(columns="bks_source", errors="ignore")

    @cached_property
    def training(self) -> pd.DataFrame:
        return read_table(str(self.inputs["training"])).drop(columns="left_out")

    @cached_property
    def progress(self) -> pd.DataFrame:
        return read_table(str(self.inputs["progress"]))

    @cached_property
    def importance(self) -> pd.DataFrame:
        return read_table(str(self.inputs["importance"]))

    def _written(self, name: str) -> pd.DataFrame:
        """A table from its CSV file, less the columns that say there what the other files say in a note."""
        return read_with_instances(str(self.inputs[name])).drop(columns=["seeds", "budget"])

    # The further tables

    @cached_property
    def without_impossible(self) -> pd.DataFrame:
        return comparisons.without_impossible(self.table3, self.significance)

    @cached_property
    def bounds(self) -> pd.DataFrame:
        table = self.instances[self.instances.lower_bound.notna()]
        table = table.assign(s_best=table.instance.map(self.runs.groupby("instance").distance.min()))
        shortfall = 0.0 - gaps.gap(table.lower_bound, table.best_known.fillna(table.s_best))  # so never -0.0
        proven = (table.is_optimum & (shortfall <= 0)).map({True: "yes", False: "no"})
        columns = ["no", "instance", "customers", "lower_bound", "best_known", "s_best"]
        return table[columns].assign(gap_to_bound=shortfall, proven=proven)

    @cached_property
    def statistics(self) -> pd.DataFrame:
        return comparisons.further_tests(self.table3, self.significance)

    @cached_property
    def ranks(self) -> pd.DataFrame:
        return comparisons.ranks(self.table3, self.significance)

    @cached_property
    def pairs(self) -> pd.DataFrame:
        chosen = self.table3.algorithm.isin([gaps.algorithm_name(label) for label in contenders(self.experiment)])
        return comparisons.all_pairs(self.table3[chosen], self.significance)

    @cached_property
    def side_by_side(self) -> pd.DataFrame:
        chosen = self.table1.algorithm.isin([gaps.algorithm_name(label) for label in contenders(self.experiment)])
        return variants.side_by_side(self.table1[chosen], self.variants)

    @cached_property
    def primal_integral(self) -> pd.DataFrame:
        return primal_integrals(self.runs_of(contenders(self.experiment)), self.traces)

    @cached_property
    def variants(self) -> pd.DataFrame:
        moments = variants.moments_of(self.runs, self.traces, early=self._counts_like_iterations())
        return variants.compare_variants(moments, changes_from_first(self.experiment), self.significance)

    @cached_property
    def effects(self) -> pd.DataFrame:
        return effects.effects(self.sweeps, self.significance)

    @cached_property
    def settings(self) -> pd.DataFrame:
        return effects.ranked_settings(self.sweeps)

    # What several of them share

    @cached_property
    def others(self) -> dict[str, OtherExperiment]:
        return {
            name: OtherExperiment(
                name,
                is_committed=bool(other.layout.committed),
                provenance=other.provenance,
                tables={table: read_table(file) for table, file in other.tables.items()},
                figures=other.figures,
            )
            for name, other in other_experiments(self.experiment.layout).items()
        }

    @cached_property
    def reproduction(self) -> Reproduction | None:
        if not reproduces_paper(self.experiment):
            return None
        paper = Paper(read_table(self.inputs["papers_table1"]), read_table(self.inputs["papers_table3"]))
        runs = self.runs[self.runs.instance.isin(self.instances.instance[self.instances.paper_bks.notna()])]
        return Reproduction(self.experiment.layout.name, runs, self.variants, self.provenance, self.others, paper)

    @cached_property
    def sweeps(self) -> list[SweepRuns]:
        found = []
        for name, sweep in self.experiment.sweeps.items():
            settings = pd.DataFrame(sweep.settings, [variant.label for variant in sweep.variants], dtype=object)
            found.append(SweepRuns(name, settings, self.runs[self.runs.variant.isin(settings.index)], sweep.is_sampled))
        return found

    @cached_property
    def shown(self) -> list[str]:
        """The variants that figures show. Of many settings: each sweep's best, middle and worst."""
        variants = self.experiment.variants
        if len(variants) <= MOST_SHOWN or not self.sweeps:
            return list(variants)
        ranked = self.settings.groupby("sweep").variant
        chosen = {own.iloc[place] for _, own in ranked for place in (0, len(own) // 2, -1)}
        return [label for label, variant in variants.items() if variant.sweep is None or label in chosen]

    def runs_of(self, variants: Sequence[str]) -> pd.DataFrame:
        """Their runs, less the starved ones. If that leaves none, all of them, as runs without a result."""
        runs = self.runs[self.runs.variant.isin(variants)]
        counted = runs[runs.status != gaps.STARVED]
        return runs if counted.empty else counted

    def _counts_like_iterations(self) -> bool:
        """Whether the variants can be compared after a share of their iterations: all are one solver of ours."""
        experiment = self.experiment
        solvers = {variant.solver.name for variant in experiment.variants.values()}
        if len(solvers) > 1 or experiment.subject.solver.is_users or self.runs.time_limit.notna().any():
            return False
        return len(experiment.variants) > 1 and not experiment.sweeps and not experiment.tuned

    def _tuning(self) -> Tuning | None:
        training, layout = self.experiment.training, self.experiment.layout
        if training is None:
            return None
        budgets = {}
        for label, sweep in self.experiment.tuned.items():
            variants = training.sweeps[sweep.base.label].variants or [self.experiment.variants[label]]
            budgets[sweep.base.label] = list(
                {training.limits_of(each, name) for each in variants for name in training.cases}
            )
        provenance = {"config": {"seeds": training.seeds}, "budgets": budgets}
        winners = {label: effects.describe(self.experiment.variants[label].swept) for label in self.experiment.tuned}
        return Tuning(
            winners, self.experiment.untuned, layout.tuned, list(training.cases), provenance, self._left_out()
        )

    def _left_out(self) -> list[str]:
        """The starved training runs. Only the pages name them, so the rules of most tables have no such input."""
        if not self.inputs.get("training"):
            return []
        rows = read_table(str(self.inputs["training"])).dropna(subset="left_out").to_dict("records")
        return [f"{row['sweep']} with {row['setting']}, on {row['left_out']}" for row in rows if row["left_out"]]


def published_table(experiment: Experiment, papers_file: str, users_files: Sequence[str]) -> pd.DataFrame:
    """The published figures that the experiment is compared with, a row for each algorithm and instance."""
    rows = [
        {"instance": row.instance, "algorithm": shown_name(row.algorithm), "from_paper": row.from_paper, **row.figures}
        for row in read_baselines(experiment, papers_file, users_files)
    ]
    table = pd.DataFrame(rows, columns=["instance", "algorithm", "from_paper", *FIGURES])
    return table.astype({"instance": str, "from_paper": bool, **dict.fromkeys(FIGURES, float)})


def shown_name(published_algorithm: str) -> str:
    return gaps.PAPERS_VDBA if published_algorithm == PAPERS_OWN else published_algorithm
