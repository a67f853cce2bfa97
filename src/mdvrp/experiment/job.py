"""One run, described by all that decides its result."""

import hashlib
import json
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np

from mdvrp.formats.reading import read
from mdvrp.instance import Instance


@dataclass(frozen=True)
class Job:
    variant: str
    solver: str  # a solver of ours, "pyvrp" or "command"
    instance: str
    file: str
    options: dict[str, Any]
    fingerprint: str  # of the instance as read
    seed: int
    iterations: int | None
    time_limit: float | None
    parameters: dict[str, Any]
    source: str  # a hash of the solver's code

    def to_json(self) -> str:
        return json.dumps(vars(self), sort_keys=True)

    def to_document(self) -> dict[str, Any]:
        return asdict(self)

    def read_instance(self) -> Instance:
        return read(self.file, **self.options)


def fingerprint(instance: Instance) -> str:
    """Equal for the same problem, whatever its file is called and however that is laid out."""
    digest = hashlib.sha256()
    for key in fields(instance):
        if key.name not in ("name", "details"):
            value = getattr(instance, key.name)
            digest.update(value.tobytes() if isinstance(value, np.ndarray) else repr(value).encode())
    return digest.hexdigest()[:16]
