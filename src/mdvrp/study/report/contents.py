"""All that an experiment's table files, report and article are made from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from mdvrp.study.analysis.effects import describe
from mdvrp.study.analysis.gaps import STARVED, algorithm_name
from mdvrp.study.analysis.wording import listing
from mdvrp.study.paper.evidence import OtherExperiment
from mdvrp.study.paper.reproduction import Reproduction
from mdvrp.study.report.catalogue import TABLES, Place
from mdvrp.study.report.display import Display, Presenter
from mdvrp.study.report.scope import scope

MOST_ROWS = 60  # of a list of settings or runs


class Tuning(NamedTuple):
    variants: Mapping[str, str]  # the label of each winner, and its setting
    untuned: Mapping[str, str]  # by the label of each winner: that of its solver without tuning
    file: str  # where it is saved
    instances: Sequence[str]  # of the training runs
    provenance: Mapping[str, Any]  # of the training runs; `config` and `budgets` suffice
    left_out: Sequence[str] = ()  # the training runs that got too little processor time


class Log(NamedTuple):
    """The end of what a failed run wrote."""

    variant: str
    instance: str
    seed: int
    text: str


@dataclass(frozen=True)
class Contents:
    """The table files need only the fields up to `tuning`."""

    name: str  # of the experiment
    provenance: Mapping[str, Any]
    runs: pd.DataFrame  # with `gap` and `bks_source`
    instances: pd.DataFrame  # with `bks`, `best_known` and `lower_bound`
    tables: Mapping[str, pd.DataFrame]  # by their names in the catalogue
    published: Sequence[str] = ()  # the algorithms whose figures are published ones
    reproduction: Reproduction | None = None
    tuning: Tuning | None = None
    figures: Mapping[str, Path] = field(default_factory=dict)  # PNG for the report, PDF for the article
    route_maps: Mapping[str, Path] = field(default_factory=dict)  # by instance
    shown: Sequence[str] = ()  # the variants that the figures show
    logs: Sequence[Log] = ()
    others: Mapping[str, OtherExperiment] = field(default_factory=dict)

    @property
    def config(self) -> Mapping[str, Any]:
        config: Mapping[str, Any] = self.provenance["config"]
        return config

    @property
    def variants(self) -> list[str]:
        return list(self.runs.variant.unique())

    @property
    def starved(self) -> int:
        """How many runs are left out, since they got too little processor time."""
        return int((self.runs.status == STARVED).sum())

    @property
    def presenter(self) -> Presenter:
        return replace(Presenter.of(self.config, self.runs), published=self.published)

    def provenance_behind(self, table: str) -> Mapping[str, Any]:
        """Return the provenance of the runs that a table shows, which may be another experiment's."""
        if table in ("training", "progress", "importance") and self.tuning:
            return self.tuning.provenance
        other = self._other_behind(table)
        return other.provenance if other else self.provenance

    def show(self, name: str, place: Place = "page", rows: pd.DataFrame | None = None) -> Display:
        """Show a table, or some rows of it, with a note on the runs behind it."""
        words = scope(self.provenance_behind(name))
        if self.reproduction and (other := self._other_behind(name)):
            words = f"These runs are from the experiment {other.label}. {words}"
            if differences := self.reproduction.differences(other.name):
                words += f" They have {listing(differences)}, so they are no evidence on this experiment’s VDBA."
        return replace(self.presenter, scope=words).show(name, self.tables[name] if rows is None else rows, place)

    def chosen_rows(self, name: str) -> pd.DataFrame:
        """Return the rows of a table that the report and the article show. Its files have all."""
        table = self.tables[name]
        if name in ("settings", "training"):
            return table[table["rank"] <= MOST_ROWS]
        if name == "effects":
            return self._effects_without_second_verdicts()
        # A page gives each pair one verdict. For the first solver against another of ours, `variants` gives it.
        if name == "pairs":
            table = table[table.subject != algorithm_name(self.variants[0])]
        if name == "statistics":
            table = table[table.baseline.isin(self.published)]
        # Of a large sweep, they have the first setting and those that the figures show.
        if self.shown:
            hidden = [algorithm_name(variant) for variant in self.variants[1:] if variant not in self.shown]
            naming = [column for column in ("algorithm", "subject", "baseline") if column in table]
            table = table[~table[naming].isin(hidden).any(axis=1)]
        return table

    def _effects_without_second_verdicts(self) -> pd.DataFrame:
        """Leave out the test of two levels that are one setting each, if a table of solvers shows their test."""
        tested_in = {}
        for name, other in (("variants", "algorithm"), ("pairs", "baseline")):
            if name in self.tables:
                for test in self.chosen_rows(name).to_dict("records"):
                    tested_in[frozenset({test["subject"], test[other]})] = TABLES[name].title

        table = self.tables["effects"].astype({"conclusion": object})
        for _, levels in table.groupby(["sweep", "parameter"]):
            first, *others = map(self._only_setting, levels.sweep, levels.parameter, levels.level)
            for row, setting in zip(levels.index[1:], others, strict=True):
                if title := tested_in.get(frozenset({first, setting})):
                    table.loc[row, ["wins", "ties", "losses", "p_wilcoxon_holm"]] = math.nan
                    table.loc[row, "conclusion"] = f"see “{title}”"
        return table

    def _only_setting(self, sweep: str, parameter: str, level: str) -> str | None:
        """Return the name of the setting at a level, if there is just one."""
        settings = self.tables["settings"]
        found = [
            algorithm_name(row["variant"])
            for row in settings[settings.sweep == sweep].to_dict("records")
            if describe({parameter: level}) in row["setting"].split("; ")
        ]
        return found[0] if len(found) == 1 else None

    def _other_behind(self, table: str) -> OtherExperiment | None:
        return self.reproduction.experiment_behind(table) if self.reproduction else None


def show_other(other: OtherExperiment, name: str, place: Place = "page") -> Display:
    """Show a table of another experiment, as its own config has it shown."""
    presenter = Presenter.of(other.provenance["config"], other.tables["runs"])
    return replace(presenter, scope=scope(other.provenance)).show(name, other.tables[name], place)
