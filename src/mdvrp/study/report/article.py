"""A reproduction as a short LaTeX article, or a comparison as an article's experimental section.

The tables, figures and sentences are those of the report.
"""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import jinja2

from mdvrp.errors import InputError
from mdvrp.study.analysis import wording
from mdvrp.study.report import background, sentences
from mdvrp.study.report.comparison_answer import comparison_answer
from mdvrp.study.report.contents import Contents
from mdvrp.study.report.display import Display
from mdvrp.study.report.findings import Findings
from mdvrp.study.report.render import LatexTable, latex_table, latex_text, to_blocks
from mdvrp.study.report.scope import scope
from mdvrp.study.report.widths import Sheet

INSTALL = (
    "Install TeX Live or MiKTeX, with booktabs, geometry, graphicx and longtable. On Debian or Ubuntu: "
    "apt-get install texlive-latex-base texlive-latex-recommended"
)
# The page of latex/base.tex, whose tables have type of 9 points.
_PAGE = Sheet(width=480, character=4.7, gap=6, longest_line=20)
_MOST_ROWS = 45  # of a table that floats


def _running_text(value: object) -> str:
    """Escape text, and keep a number with its percent sign, and p with its value, on one line."""
    text = latex_text(str(value)).replace(r" \%", r"~\%")
    return re.sub(r"\bp (=|\\textless\{\}) ", r"p~\1~", text)


def _fits_on_a_page(display: Display) -> bool:
    return display.row_count * len(_PAGE.blocks(display)) <= _MOST_ROWS


def _text_table(display: Display) -> LatexTable:
    """Lay out columns of running text. Each gets room for its longest word, and the rest of the page by its length."""
    columns = display.columns
    least = [_PAGE.character * max(map(len, " ".join([each.heading, *each.cells]).split())) for each in columns]
    lengths = [sum(map(len, each.cells)) for each in columns]
    spare = max(_PAGE.width - _PAGE.gap * len(columns) - sum(least) - 1, 0)
    widths = [own + spare * length / sum(lengths) for own, length in zip(least, lengths, strict=True)]
    head = [r"\toprule", " & ".join(map(_running_text, display.header)) + r" \\", r"\midrule"]
    rows = [
        " & ".join(_running_text(each.cells[row]) for each in columns) + r" \\ \addlinespace[2pt]"
        for row in range(display.row_count)
    ]
    return LatexTable("".join(f"P{{{width:.1f}pt}}" for width in widths), head, rows)


def render_article(contents: Contents) -> str:
    """Return the article's LaTeX source. `contents.figures` are the paths of PDF files, as pdflatex finds them."""
    templates = jinja2.Environment(
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        loader=jinja2.PackageLoader("mdvrp.study.report", "latex"),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    templates.filters["text"] = _running_text
    templates.globals.update(
        blocks=lambda display: to_blocks(display, _PAGE),
        fits_on_a_page=_fits_on_a_page,
        cut=_PAGE.blocks,
        number_table=lambda display: latex_table(display, _PAGE),
        text_table=_text_table,
        scope=scope,
        background=background,
        sentences=sentences,
        wording=wording,
    )
    reproduction = contents.reproduction
    return templates.get_template("article.tex" if reproduction else "comparison.tex").render(
        contents=contents,
        reproduction=reproduction,
        findings=Findings(contents, reproduction, "print") if reproduction else None,
        answer=comparison_answer(contents) if reproduction is None else None,
        provenance=contents.provenance,
        tables=contents.tables,
        figures=contents.figures,
        show=lambda name: contents.show(name, "print", contents.chosen_rows(name)),
    )


def typeset(source: Path) -> bytes:
    """Return the PDF of a LaTeX file. The figures' paths count from the working directory."""
    if shutil.which("pdflatex") is None:
        raise InputError(f"the article needs pdflatex, which is not on the PATH. {INSTALL}")
    with tempfile.TemporaryDirectory() as folder:
        command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-output-directory", folder, str(source)]
        for _ in range(2):  # the second pass fills in the references
            done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, errors="replace")
            if done.returncode:
                raise InputError(f"pdflatex failed. If it lacks a package: {INSTALL}\n{done.stdout[-1500:]}")
        return Path(folder, f"{source.stem}.pdf").read_bytes()
