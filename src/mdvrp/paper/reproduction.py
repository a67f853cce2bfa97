"""Our runs of VDBA beside the paper's: the verdicts, and where the two differ."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from mdvrp.analysis.frames import read_table
from mdvrp.analysis.gaps import gap
from mdvrp.experiment.layout import Layout
from mdvrp.paper import evidence
from mdvrp.paper.claims import Paper
from mdvrp.paper.published import PAPER_TABLES
from mdvrp.paper.ten_runs import FEWEST_SEEDS, agreement
from mdvrp.paper.verdicts import Evidence, Source, verdicts


def papers_table(name: str) -> pd.DataFrame:
    return read_table(PAPER_TABLES / f"{name}.csv")


class Reproduction:
    """`runs` are an experiment's runs on the paper's instances, of which the first variant's are VDBA's."""

    def __init__(self, layout: Layout, runs: pd.DataFrame, variants: pd.DataFrame, provenance: dict[str, Any]) -> None:
        self.paper = Paper(papers_table("table1"), papers_table("table3"))
        self.others = evidence.other_experiments(layout)
        self._name, self._variants, self._provenance = layout.name, variants, provenance
        self.runs = self._first_variant(runs)

    @cached_property
    def many_seeds(self) -> Source | None:
        if self.runs.seed.nunique() >= FEWEST_SEEDS:
            return Source(self._name, self.runs)
        found = self.same_algorithm(evidence.SEEDS)
        return found and Source(found.label, self._first_variant(read_table(found.layout.table("runs"))))

    @cached_property
    def verdicts(self) -> pd.DataFrame:
        ablations = Source(self._name, self._variants) if self._variants.algorithm.nunique() > 1 else None
        if found := self.same_algorithm(evidence.ABLATIONS):
            ablations = Source(found.label, read_table(found.layout.table("variants")))
        literal = self.others.get(evidence.LITERAL) if self.same_algorithm(evidence.READINGS) else None
        under_literal = literal and Source(
            literal.label, read_table(literal.layout.table("verdicts")).astype({"no": str})
        )
        return verdicts(Evidence(self.paper, Source(self._name, self.runs), self.many_seeds, ablations, under_literal))

    @cached_property
    def agreement(self) -> pd.DataFrame:
        source = self.many_seeds or Source(self._name, self.runs)
        runs = source.table[source.table.instance.isin(self.runs.instance)]
        return self._agreement(runs).assign(experiment=source.experiment)

    @cached_property
    def leads(self) -> pd.DataFrame:
        found = self.same_algorithm(evidence.LEADS)
        runs = self._against_paper(read_table(found.layout.table("runs"))) if found else self.runs[:0]
        return self._agreement(runs).assign(experiment=found.label if found else "")

    @cached_property
    def comparison(self) -> pd.DataFrame:
        ours = self.runs.groupby("instance").agg(
            s_best=("distance", "min"), gap_best=("gap", "min"), gap_avg=("gap", "mean"), seconds=("seconds", "mean")
        )
        theirs = self.paper.table1[self.paper.table1.instance.isin(ours.index)]
        table = theirs[["no", "instance", "bks"]].copy()
        for column in ours:
            table[f"{column}_paper"], table[f"{column}_ours"] = theirs[column], theirs.instance.map(ours[column])
        spread = theirs.instance.map(self.runs.groupby("instance").gap.std())
        table.insert(table.columns.get_loc("seconds_paper"), "gap_sd_ours", spread)
        return table.reset_index(drop=True)

    def same_algorithm(self, name: str) -> evidence.Finished | None:
        """That experiment, if its first variant is this one's VDBA: the same settings, and the same distances."""
        if (found := self.others.get(name)) is None:
            return None
        ours, theirs = self._provenance["protocol"], found.provenance["protocol"]
        shared = ours.keys() & theirs.keys()
        both = self.runs.merge(self._first_variant(read_table(found.layout.table("runs"))), on=["instance", "seed"])
        repeats = np.allclose(both.distance_x, both.distance_y, rtol=1e-9, equal_nan=True)
        return found if shared and all(ours[each] == theirs[each] for each in shared) and repeats else None

    def _agreement(self, runs: pd.DataFrame) -> pd.DataFrame:
        return agreement(runs, self.paper.table1, self._provenance["config"]["significance"])

    def _first_variant(self, runs: pd.DataFrame) -> pd.DataFrame:
        return self._against_paper(runs[runs.variant == runs.variant.iloc[0]])

    def _against_paper(self, runs: pd.DataFrame) -> pd.DataFrame:
        bks = runs.instance.map(self.paper.table1.set_index("instance").bks)
        return runs.assign(gap=gap(runs.distance, bks))[bks.notna()]
