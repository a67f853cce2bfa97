"""Tables as CSV, Markdown and LaTeX. In each, users' text stays text."""

import io
import re

import pandas as pd

from mdvrp.analysis.display import Display
from mdvrp.formats.csv_sheet import as_csv_text, from_csv_text

_TEXT_COLUMNS = ("variant", "instance", "algorithm", "changes", "status", "problem", "group", "conclusion")
_LATEX = {
    **{mark: f"\\{mark}" for mark in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}", "*": "{*}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "–": "--", "−": "$-$", "∞": r"$\infty$"},
}
_LATEX_WRAPS_FROM = 32


def to_csv(table: pd.DataFrame) -> str:
    safe = table.astype(object).map(lambda cell: as_csv_text(cell) if isinstance(cell, str) else cell)
    return str(safe.infer_objects().to_csv(index=False, float_format="%.12g", lineterminator="\n"))


def from_csv(text: str) -> pd.DataFrame:
    """Names such as 007 and NA come back as they were."""
    converters = dict.fromkeys(_TEXT_COLUMNS, from_csv_text)
    return pd.read_csv(io.StringIO(text), converters=converters, keep_default_na=False, na_values=[""])


def _markdown_text(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|&$~]|(?<!\w)_|_(?!\w)", r"\\\g<0>", " ".join(text.split()))


def to_markdown(display: Display) -> str:
    rule = ["---:" if numeric else "---" for numeric in display.numeric]
    rows = [map(_markdown_text, display.header), rule, *(map(_markdown_text, row) for row in display.rows)]
    body = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return f"**{_markdown_text(display.title)}**\n\n{body}\n\n{_markdown_text(display.note)}\n"


def _latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in " ".join(text.split()))


def to_latex(display: Display) -> str:
    widest = [max(map(len, column)) for column in zip(display.header, *display.rows, strict=True)]
    columns = [
        "r" if numeric else "p{5cm}" if width >= _LATEX_WRAPS_FROM else "l"
        for numeric, width in zip(display.numeric, widest, strict=True)
    ]
    header, *rows = (" & ".join(map(_latex_text, row)) + r" \\" for row in (display.header, *display.rows))
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}",
        r"\begin{table}\centering",
        rf"\caption{{{_latex_text(f'{display.title}. {display.note}')}}}",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        rf"\begin{{tabular}}{{{''.join(columns)}}}",
        *(r"\toprule", header, r"\midrule", *rows, r"\bottomrule"),
        r"\end{tabular}}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"
