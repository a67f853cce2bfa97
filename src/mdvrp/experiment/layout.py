"""Where an experiment's files go. Paths are text, since Snakemake puts wildcards in them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

MAIN_EXPERIMENT = "paper"
RESERVED_NAMES = ("reference", "runs", "tables", "logs", "routes", "generated", "")

TABLES = ("table1", "table2", "table3", "table4", "table5", "statistics", "ranks", "variants", "verdicts")
FIGURES = ("fig1", "fig5", "fig6", "spread", "ranks", "convergence")
PAPER_TABLES = Path("config/paper")
BEST_KNOWN = Path("instances/best-known.csv")


@dataclass(frozen=True)
class Layout:
    name: str
    committed: bool = False

    def _under(self, top: str) -> str:
        return (
            top + ("/reference" if self.committed else "") + ("" if self.name == MAIN_EXPERIMENT else f"/{self.name}")
        )

    @property
    def results(self) -> str:
        return self._under("results")

    @property
    def figures(self) -> str:
        return self._under("figures")

    @property
    def runs(self) -> str:
        return self.table("runs")

    @property
    def traces(self) -> str:
        return f"{self.results}/logs/traces.csv"

    @property
    def provenance(self) -> str:
        return f"{self.results}/provenance.json"

    @property
    def report(self) -> str:
        return f"{self.results}/report.html"

    def record(self, variant: str, instance: str, seed: int | str) -> str:
        return f"{self.results}/runs/{variant}/{instance}/{seed}.json"

    def log(self, job: str) -> str:
        return f"{self.results}/logs/{job}.log"

    def compiled(self, solver: str, source: str) -> str:
        return f"{self.results}/logs/{solver}-{source}.compiled"

    def done(self, stage: str) -> str:
        return f"{self.results}/logs/{stage}.done"

    def table(self, name: str, kind: str = "csv") -> str:
        return f"{self.results}/tables/{name}.{kind}"

    def figure(self, name: str, kind: str = "png") -> str:
        return f"{self.figures}/{name}.{kind}"

    def route_map(self, instance: str, kind: str = "png") -> str:
        return self.figure(f"routes/{instance}", kind)

    def table_files(self) -> list[str]:
        return [self.table(name, kind) for name in TABLES for kind in ("csv", "md", "tex")]

    def figure_files(self) -> list[str]:
        return [self.figure(name, kind) for name in FIGURES for kind in ("png", "pdf")]

    def route_map_files(self, instances: Iterable[str]) -> list[str]:
        return [self.route_map(instance, kind) for instance in instances for kind in ("png", "pdf")]

    def others(self) -> list["Layout"]:
        """The finished experiments that the paper's report draws on."""
        if self.name != MAIN_EXPERIMENT:
            return []
        found = [Layout(path.parent.name) for path in sorted(Path("results").glob("*/provenance.json"))]
        return [
            other
            for other in found
            if other.name not in RESERVED_NAMES
            and all(Path(path).is_file() for path in (other.table("variants"), other.figure("convergence")))
        ]
