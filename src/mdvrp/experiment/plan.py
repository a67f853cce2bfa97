"""From a config to its jobs. Whatever can be wrong with the config is found here, before any job starts."""

import hashlib
import json
import re
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

from mdvrp.errors import InputError, suggest
from mdvrp.experiment import external, pyvrp_peer
from mdvrp.experiment.cases import Case, bundled, load_case
from mdvrp.experiment.job import Job
from mdvrp.experiment.layout import BEST_KNOWN, PAPER_TABLES, Layout
from mdvrp.experiment.published import read_baselines
from mdvrp.solvers.parameters import Parameters
from mdvrp.solvers.registry import SOLVERS
from mdvrp.solvers.source import source_hash

_PARAMETERS: dict[str, type[Parameters]] = {
    **{name: solver.parameters for name, solver in SOLVERS.items()},
    "pyvrp": pyvrp_peer.PyvrpParameters,
}
_BUDGET = ("iterations", "time_limit")


@cache
def package_hash(package: str) -> str:
    """Snakemake does not see edits to imported code, so rules carry this as a parameter."""
    files = sorted(path for path in (Path(__file__).parents[1] / package).rglob("*.*") if path.suffix != ".pyc")
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]


class Experiment:
    def __init__(self, config: dict[str, Any], locate: Any = lambda *keys: ".".join(map(str, keys))) -> None:
        self.config, self._locate = config, locate
        self.layout = Layout(config["name"])
        self.seeds: list[int] = config["seeds"]
        self.cases: dict[str, Case] = {}
        for number, entry in enumerate(config["instances"]):
            case = load_case(entry, locate("instances", number) if _is_doubtful(entry) else "instances")
            if self.cases.setdefault(case.instance.name, case) is not case:
                raise InputError(f"{locate('instances', number)}: a second instance is named '{case.instance.name}'.")
        self._check_parameters()
        self.variants = {label: self._variant(label) for label in config["solvers"]}
        self.baselines = read_baselines(config.get("baselines", []), config.get("baseline_files", []), locate)
        for label in self.variants.keys() & {row["algorithm"] for row in self.baselines}:
            raise InputError(f"{locate('solvers')}: '{label}' is also the name of published figures. Rename one.")
        self._settings = {(label, name): self._resolve(label, name) for label in self.variants for name in self.cases}

    def to_json(self) -> str:
        return json.dumps(self.config, sort_keys=True)

    def job(self, variant: str, instance: str, seed: int) -> Job:
        return Job(seed=seed, **self._settings[variant, instance])

    def jobs(self) -> list[Job]:
        return [self.job(label, name, seed) for name in self.cases for seed in self.seeds for label in self.variants]

    def records(self) -> list[str]:
        return [self.layout.record(job.variant, job.instance, job.seed) for job in self.jobs()]

    def published_files(self) -> list[str]:
        return [*map(str, [*sorted(PAPER_TABLES.glob("*.csv")), BEST_KNOWN]), *self.config.get("baseline_files", [])]

    def compile_marker(self, variant: str) -> str | None:
        solver, source = self.variants[variant]["solver"], self.variants[variant]["source"]
        return self.layout.compiled(solver, source) if solver in SOLVERS else None

    def _check_parameters(self) -> None:
        for solver in _PARAMETERS:
            self._check_section(solver, self.config.get(solver, {}), solver)
        for name, values in self.config.get("per_instance", {}).items():
            if name not in self.cases and not bundled(name).is_file():
                raise InputError(f"{self._locate('per_instance', name)}: no such instance. {suggest(name, self.cases)}")
            self._check_section("vdba", {k: v for k, v in values.items() if k != "iterations"}, "per_instance", name)
        for label, variant in self.config.get("variants", {}).items():
            if ("solver" in variant) == ("command" in variant) or {"command", "parameters"} <= variant.keys():
                raise InputError(
                    f"{self._locate('variants', label)}: give either a solver with parameters, or a command."
                )
            if "solver" in variant:
                self._check_section(variant["solver"], variant.get("parameters", {}), "variants", label, "parameters")

    def _check_section(self, solver: str, values: dict[str, Any], *keys: str) -> None:
        try:
            _PARAMETERS[solver].from_mapping(values)
        except InputError as error:
            culprit = [key for key in values if re.match(rf"(unknown parameter ')?{re.escape(key)}\b", str(error))]
            raise InputError(f"{self._locate(*keys, *culprit[:1])}: {error}") from error

    def _variant(self, label: str) -> dict[str, Any]:
        declared = self.config.get("variants", {})
        if label not in declared and label not in _PARAMETERS:
            choices = [*declared, *_PARAMETERS]
            raise InputError(f"{self._locate('solvers')}: '{label}' is no solver or variant. {suggest(label, choices)}")
        variant = {"solver": "command", **declared.get(label, {"solver": label})}
        try:
            if variant["solver"] == "command":
                variant["command"] = external.parse_command(variant["command"])
                variant["source"] = external.source_hash(variant["command"])
            else:
                solver = variant["solver"]
                variant["source"] = source_hash(solver) if solver in SOLVERS else pyvrp_peer.source_hash()
        except InputError as error:
            raise InputError(
                f"{self._locate(*(('variants', label) if label in declared else ('solvers',)))}: {error}"
            ) from error
        return variant

    def _resolve(self, label: str, name: str) -> dict[str, Any]:
        """A variant's own values come first, then the experiment's budget, `per_instance` and the solver's section."""
        variant, case = self.variants[label], self.cases[name]
        solver = variant["solver"]
        own = dict(self.config.get("per_instance", {}).get(name, {})) if solver == "vdba" else {}
        budgets = (variant, self.config, {"iterations": own.pop("iterations", None)})
        budget: Any = next((source for source in budgets if any(source.get(key) for key in _BUDGET)), {})
        iterations, time_limit = (budget.get(key) for key in _BUDGET)
        if solver not in SOLVERS and time_limit is None and (solver == "command" or iterations is None):
            raise InputError(f"{self._locate('solvers')}: '{label}' needs a time_limit.")
        if solver == "command":
            parameters = {"command": variant["command"], "timeout": variant.get("timeout") or 2 * time_limit + 10}
        else:
            values = {**self.config.get(solver, {}), **own, **variant.get("parameters", {})}
            try:
                parameters = asdict(_PARAMETERS[solver].from_mapping(values))
            except InputError as error:
                raise InputError(f"{self._locate('solvers')}: {label} on {name}: {error}") from error
        return {
            "variant": label,
            "solver": solver,
            "instance": name,
            "file": case.file,
            "options": case.options,
            "fingerprint": case.fingerprint,
            "iterations": iterations,
            "time_limit": time_limit,
            "parameters": parameters,
            "source": variant["source"],
        }


def _is_doubtful(entry: Any) -> bool:
    """Finding a line takes a moment, which a bundled name does not need."""
    return not (isinstance(entry, str) and bundled(entry).is_file())
