"""How tables read: titles, notes, column headings and digits. Markdown, LaTeX and the report share them."""

import math
from typing import Any, NamedTuple

import pandas as pd

from mdvrp.analysis.gaps import MEASURES, OURS, PAPERS_VDBA

_T_TEST_NOTE = (
    "Two-tailed and paired over instances, with sample variances. The first algorithm's figures are from our runs; "
    "GCA, PIACO, TSVCG and any added baselines are published figures."
)
CAPTIONS = {
    "table1": (
        "Results of our runs",
        "Gaps are in percent above the BKS; 'today' is against today's best known distance. N customers, M depots, "
        "K vehicles per depot, capacity u, length limit l. A run that is not feasible is counted, and is in no mean.",
    ),
    "table2": ("Parameters of the algorithms", "Those of the baselines are as the paper lists them."),
    "table3": (
        "Best and mean gaps, in percent",
        "A dagger marks a suspect figure: it lies below the best known solution.",
    ),
    "table4": ("Paired t-tests on the best gap", _T_TEST_NOTE),
    "table5": ("Paired t-tests on the mean gap", _T_TEST_NOTE),
    "statistics": (
        "Further tests over instances",
        "The difference is the first algorithm's gap less the baseline's, in percentage points, with its confidence "
        "interval. The effect size is Cohen's dz. A small Shapiro–Wilk p says that the differences are not normal, "
        "so the conclusion rests on Wilcoxon's test, with Holm's correction within each family.",
    ),
    "ranks": (
        "Friedman ranks",
        "Rank 1 is best. Mean ranks differ significantly if they lie further apart than the critical difference.",
    ),
    "variants": (
        "Each variant against the first",
        "Gaps are in percent, averaged over instances, and cover the feasible runs. The difference is the variant's "
        "gap less the first one's, over runs paired by instance and seed, with its confidence interval. "
        "Equal time, where shown, is when the quickest variant ended on that instance and seed.",
    ),
    "verdicts": ("The paper's claims against our runs", "Code computes each verdict by the rule beside it."),
}
_HEADINGS = {
    **{"no": "No.", "customers": "N", "depots": "M", "vehicles_per_depot": "K", "capacity": "u", "max_length": "l"},
    **{"bks": "BKS", "bks_source": "BKS from", "s_best": "Best", "s_avg": "Mean", "reached": "At BKS"},
    **{"gap_best": "Best gap", "gap_avg": "Mean gap", "gap_best_today": "Best gap today"},
    **{"gap_avg_today": "Mean gap today", "mean_vdba": "Mean", "variance_vdba": "Variance"},
    **{"mean_baseline": "Baseline's mean", "variance_baseline": "Baseline's variance", "p_two_tailed": "p"},
    **{"p_paper": "p, paper", "seconds": "Seconds"},
    **{"ci_low": "From", "ci_high": "To", "p_t": "p (t)", "p_t_holm": "p (t, Holm)", "p_shapiro": "p (Shapiro)"},
    **{"p_wilcoxon": "p (Wilcoxon)", "p_wilcoxon_holm": "p (Wilcoxon, Holm)", "p_friedman": "p (Friedman)"},
    **{"paper": "The paper", "beside_paper": "Ours is", "rule": "It holds if"},
}
_AS_GIVEN = (
    *("no", "customers", "depots", "vehicles_per_depot", "capacity", "max_length", "iterations", "neighbours"),
    *("runs", "feasible", "reached", "pairs", "instances", "seed"),
)


class Display(NamedTuple):
    title: str
    note: str
    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def format_cell(column: str, value: Any) -> str:
    if isinstance(value, str):
        return _HEADINGS[value] if column == "measure" else value
    if pd.isna(value):
        return ""
    if math.isinf(value):
        return "∞"
    text = f"{value:.10g}" if column in _AS_GIVEN else f"{value:.2g}" if column.startswith("p_") else f"{value:z.2f}"
    return f"−{text[1:]}" if text.startswith("-") else text


def display(table: pd.DataFrame, title: str, note: str = "") -> Display:
    """Columns without any value are left out."""
    columns = {name: [format_cell(name, value) for value in values] for name, values in table.items()}
    columns = {name: cells for name, cells in columns.items() if any(cells) or table.empty}
    header = [
        _HEADINGS.get(name) or (name.replace("_", " ").capitalize() if name.isidentifier() else name)
        for name in columns
    ]
    numeric = [pd.api.types.is_numeric_dtype(table[name]) or name.endswith((": best", ": mean")) for name in columns]
    note = "There is nothing to compare with." if table.empty else note
    return Display(title, note, header, [list(row) for row in zip(*columns.values(), strict=True)], numeric)


def display_table(name: str, table: pd.DataFrame) -> Display:
    title, note = CAPTIONS[name]
    if name == "table3":
        published = table.algorithm[(table.source != OURS) & (table.algorithm != PAPERS_VDBA)].unique()
        note += f" Published figures: {', '.join(published)}." if len(published) else ""
        table = _side_by_side(table)
    elif name in ("table4", "table5"):
        table = table.set_index(["algorithm", "baseline"]).reset_index().drop(columns=["table", "measure"])
    elif name == "table1":
        constant = [column for column in ("algorithm", "bks_source") if table[column].nunique() == 1]
        note += "".join(f" {_HEADINGS.get(column, 'Algorithm')}: {table[column].iloc[0]}." for column in constant)
        table = table.set_index("algorithm").reset_index().drop(columns=constant)
    return display(table, title, note)


def _side_by_side(gaps: pd.DataFrame) -> pd.DataFrame:
    wide = gaps[["no", "instance"]].drop_duplicates()
    for algorithm, rows in gaps.groupby("algorithm", sort=False):
        for measure, word in zip(MEASURES, ("best", "mean"), strict=True):
            cells = rows[measure].map(lambda value: format_cell("gap", value))
            cells = cells.mask(rows[f"suspect_{measure}"], cells + "†")
            cells = cells.mask((cells == "") & (rows.source == OURS), "none feasible")
            wide[f"{algorithm}: {word}"] = wide.instance.map(dict(zip(rows.instance, cells, strict=True)))
    return wide
