"""Records that Snakemake has no notes on: an earlier release made them, or `.snakemake` was deleted.

Snakemake takes such a file as up to date for ever. Where the record itself shows that it is not, its job gets a new
input, the marker. Markers lie in `.snakemake`, so that they go when Snakemake's notes do.
"""

import json
from contextlib import suppress
from pathlib import Path

STATE = Path(".snakemake", "mdvrp")
_SINCE = STATE / "since"  # as old as Snakemake's notes on these rules


def marker(run: str) -> str:
    return f"{STATE.as_posix()}/outdated/{run}"


def is_unknown(record: Path) -> bool:
    return record.is_file() and not (_SINCE.exists() and _SINCE.stat().st_mtime <= record.stat().st_mtime)


def begin_notes() -> None:
    if not _SINCE.exists():
        _SINCE.touch()


def forget_old_rules() -> None:
    """Snakemake would repeat each run that it knows from another rule: 1.0's `solve`, or `record` of 1.1 and 1.2."""
    if _SINCE.exists():
        return
    for path in Path(".snakemake", "metadata").rglob("*"):
        with suppress(OSError, ValueError, KeyError):
            note = json.loads(path.read_bytes())
            if "mdvrp.cli.jobs solve" in (note["code"] or "") or (
                note["rule"] == "record" and any(name.endswith(".ran") for name in note["input"])
            ):
                path.unlink()
