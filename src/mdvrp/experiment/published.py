"""Published figures of other algorithms: the paper's Table 3, and CSV files that a user adds."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from mdvrp.errors import InputError, suggest
from mdvrp.experiment.layout import PAPER_TABLES
from mdvrp.files import read_text
from mdvrp.formats.csv_sheet import read_csv
from mdvrp.formats.numbers import NumberStyle
from mdvrp.formats.sheet import text_of
from mdvrp.formats.unmodelled import words_of

_KEYS = ("instance", "algorithm")
FIGURES = ("gap_best", "gap_avg", "s_best", "s_avg", "bks")
PAPERS_OWN = "VDBA"


def read_baselines(chosen: list[str], files: list[str], locate: Callable[..., str]) -> list[dict[str, Any]]:
    """The chosen algorithms of the paper, the paper's own VDBA, and everything in the user's files."""
    from_paper = read_figures(PAPER_TABLES / "table3.csv")
    added = [row for file in files for row in read_figures(Path(file))]
    known = {row["algorithm"] for row in from_paper + added} - {PAPERS_OWN}
    for name in chosen:
        if name not in known:
            raise InputError(f"{locate('baselines')}: there are no figures for '{name}'. {suggest(name, known)}")
    rows = [{**row, "from_paper": True} for row in from_paper if row["algorithm"] in (PAPERS_OWN, *chosen)]
    rows += [{**row, "from_paper": False} for row in added]
    seen: dict[tuple[str, str], dict[str, Any]] = {}
    for row in rows:
        if seen.setdefault((row["algorithm"], row["instance"]), row) is not row:
            raise InputError(f"{row['where']}: {row['algorithm']} already has figures for {row['instance']}.")
    return rows


def _titles(cells: list[str]) -> list[str]:
    return [words_of(cell).replace(" ", "_") for cell in cells]


def _score(cells: list[str]) -> int:
    return len({*_KEYS, *FIGURES} & set(_titles(cells)))


def read_figures(path: Path) -> list[dict[str, Any]]:
    sheet = read_csv(read_text(path), str(path), _score, max_rows=1_000_000)
    lines = [(where, [text_of(cell) for cell in cells]) for where, cells in sheet.rows]
    start = next((number for number, (_, cells) in enumerate(lines) if _score(cells) >= 3), None)
    titles = [] if start is None else _titles(lines[start][1])
    if start is None or not set(_KEYS) <= set(titles) or not set(FIGURES[:4]) & set(titles):
        raise InputError(f"{path}: the header needs instance, algorithm, and any of {', '.join(FIGURES[:4])}.")
    style = NumberStyle.infer((cell for _, cells in lines for cell in cells), sheet.usual_decimal)
    rows = []
    for where, cells in lines[start + 1 :]:
        named = dict(zip(titles, cells, strict=False))
        if len(cells) > len(titles) or not all(named.get(key) for key in _KEYS):
            raise InputError(f"{where}: a row needs an instance and an algorithm, and no more values than the header.")
        figures = {
            key: style.parse(named[key].removesuffix("%").strip(), key, where, small=key.startswith("gap"))
            for key in FIGURES
            if named.get(key, "") not in ("", "-")
        }
        rows.append({"where": where, **{key: named[key] for key in _KEYS}, **figures})
    return rows
