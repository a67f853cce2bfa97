"""A fingerprint of a solver's code: it keys the compile cache, and tells the workflow what to rerun."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def source_hash(solver: str) -> str:
    """Covers the solver's own folder and the modules that all solvers share."""
    shared = Path(__file__).parent
    digest = hashlib.sha256()
    for path in sorted([*shared.glob("*.py"), *(shared / "jit").glob("*.py"), *(shared / solver).glob("*.py")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
