"""Lays out a study, or upgrades one."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from mdvrp.errors import InputError
from mdvrp.files import read_bytes, write_file
from mdvrp.workflow import TEMPLATE

# pyproject.toml copies the same list into the wheel.
PARTS = ("Snakefile", "workflow", "profiles", "config", "instances", "examples")
BACKUP = "before-upgrade"

# What earlier versions laid out to run the workflow, by the start of each file's SHA-256: 1.0's, then 1.1's and 1.2's.
_RELEASED = {
    "Snakefile": ("fbafa6544df1", "292b0c78ca01"),
    "profiles/default/config.yaml": ("c08e373be0bd", "c342390feba6"),
    "workflow/profiles/slurm/config.yaml": ("ece51d553463", "f3e8bbbb7453"),
    "workflow/schemas/config.schema.yaml": ("8e3d2e27719b",),
    "workflow/rules/analyse.smk": ("50c114a7cc89",),
    "workflow/rules/common.smk": ("05adbe23f09b",),
    "workflow/rules/reference.smk": ("ca1653c32046",),
    "workflow/rules/solve.smk": ("64fd5b410c17",),
}
_RULE_FILES = ("workflow/rules/", "workflow/schemas/")
_INCLUDE = b"# The rules come from the package.\nfrom mdvrp.workflow import RULES\n\n\ninclude: RULES\n"
_EMPTIED = b"# The rules come from the package: see common.smk.\n"


def _template() -> dict[str, bytes]:
    paths = [path for part in PARTS for path in (TEMPLATE / part, *sorted((TEMPLATE / part).rglob("*")))]
    return {
        path.relative_to(TEMPLATE).as_posix(): path.read_bytes()
        for path in paths
        if path.is_file() and "__pycache__" not in path.parts
    }


def _write(folder: Path, files: dict[str, bytes]) -> None:
    try:
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_file(folder / name, content)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be created: {error.strerror}.") from error


def lay_out(folder: Path) -> None:
    files = _template()
    for name in files:
        if (folder / name).exists():
            raise InputError(
                f"{folder / name}: exists already, and nothing is overwritten. Choose a new folder, "
                "or give --upgrade for a study of an earlier version."
            )
    _write(folder, files)


def upgrade(folder: Path) -> Iterator[str]:
    """Says what it does. Configs, instances and results are never touched, and what is replaced is kept aside."""
    if not (folder / "Snakefile").is_file() or not (folder / "config" / "config.yaml").is_file():
        raise InputError(f"{folder}: this is no study: it lacks a Snakefile or config/config.yaml.")
    template = _template()
    old = {name: read_bytes(folder / name) for name in _RELEASED if (folder / name).is_file()}
    has_first_rules = b"load_config" in old.get("workflow/rules/common.smk", b"")
    rules = [name for name in old if name.startswith(_RULE_FILES) and has_first_rules]
    renewed = {name: template[name] for name in old if name in template and _is_as_released(name, old[name])}
    if "Snakefile" in renewed:
        renewed |= {name: template[name] for name in old if name in template and name.startswith(_RULE_FILES)}
    else:  # a user's own Snakefile stays, and the rule files that it includes become pointers to the package's
        renewed |= {name: _INCLUDE if "common" in name else _EMPTIED for name in rules if name.endswith(".smk")}
    renewed = {name: content for name, content in renewed.items() if content != old[name]}
    added = {
        name: content
        for name, content in template.items()
        if not (folder / name).exists() and ("Snakefile" in renewed or not name.startswith(_RULE_FILES))
    }
    _write(folder / BACKUP, {name: old[name] for name in (*rules, *renewed)})
    _write(folder, added | renewed)
    for name in set(rules) - renewed.keys():
        (folder / name).unlink()
    if not (rules or renewed or added):
        yield f"{folder} is up to date."
        return
    yield f"{folder} now has this version's workflow. Its configs and runs are as they were."
    if rules or renewed:
        yield f"The files that were replaced are in {folder / BACKUP}."
    for name in (name for name in old if rules and not _is_as_released(name, old[name])):
        if name in rules:
            yield f"You had edited {name}. Those edits no longer apply: move any rules of your own to the Snakefile."
        else:
            yield f"You had edited {name}, so it stays as it is."


def _is_as_released(name: str, content: bytes) -> bool:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest().startswith(_RELEASED[name])
