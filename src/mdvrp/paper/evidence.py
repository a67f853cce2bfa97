"""The other experiments that the paper's report reads. Each is found by its name, and by nothing else."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from mdvrp.experiment.layout import MAIN_EXPERIMENT, RESERVED_NAMES, Layout

SEEDS, ABLATIONS, READINGS, LITERAL, LEADS = "forty-seeds", "ablations", "readings", "literal", "leads"


class Finished(NamedTuple):
    layout: Layout
    provenance: dict[str, Any]

    @property
    def label(self) -> str:
        return f"{self.layout.name} (committed)" if self.layout.committed else self.layout.name

    @property
    def files(self) -> list[str]:
        return [
            self.layout.provenance,
            self.layout.table("runs"),
            self.layout.table("variants"),
            self.layout.figure("convergence"),
        ]


def finished(name: str) -> Finished | None:
    """The user's own run of that experiment, or else the committed one. Version 1.0.0's tables do not count."""
    for layout in (Layout(name), Layout(name, committed=True)):
        with suppress(OSError, ValueError):
            found = Finished(layout, json.loads(Path(layout.provenance).read_bytes()))
            if "protocol" in found.provenance and all(Path(file).is_file() for file in found.files):
                return found
    return None


def other_experiments(layout: Layout) -> dict[str, Finished]:
    if layout.name != MAIN_EXPERIMENT:
        return {}
    tops = (layout.results, Layout(MAIN_EXPERIMENT, committed=True).results)
    names = {path.parent.name for top in tops for path in Path(top).glob("*/provenance.json")} - {*RESERVED_NAMES}
    return {name: found for name in sorted(names) if (found := finished(name))}


def evidence_files(layout: Layout) -> list[str]:
    return [file for found in other_experiments(layout).values() for file in found.files]
