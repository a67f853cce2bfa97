"""Fills the report's templates: `paper.html` for a reproduction, and `bench.html` for any other experiment."""

import base64
import io
import re
from pathlib import Path

import jinja2
import yaml
from PIL import Image

from mdvrp.study.analysis import wording
from mdvrp.study.analysis.gaps import STARVED
from mdvrp.study.paper.evidence import NEEDED_FOR
from mdvrp.study.report import background, sentences
from mdvrp.study.report.comparison_answer import comparison_answer
from mdvrp.study.report.contents import MOST_ROWS, Contents, show_other
from mdvrp.study.report.display import Display
from mdvrp.study.report.findings import Findings
from mdvrp.study.report.scope import scope
from mdvrp.study.report.widths import Sheet

# An A4 page with the margins and the type of report.css, in a font as wide as DejaVu Sans.
_A4 = Sheet(width=515, character=5.1, gap=5, longest_line=13)
_SIZES = ["instance", "no", "customers", "depots", "vehicles_per_depot", "capacity", "max_length"]


def embed(path: Path, width: int = 1400) -> str:
    """Return an image as a data URL. With a palette, a chart takes a third of the space."""
    with Image.open(path) as original:
        image = original.convert("RGB")
    image.thumbnail((width, 10 * width))
    data = io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(data, "PNG")
    return "data:image/png;base64," + base64.b64encode(data.getvalue()).decode()


def _unbroken(text: object) -> str:
    """Keep a number with its percent sign, and p with its value, on one line."""
    text = str(text).replace(" %", "\N{NO-BREAK SPACE}%")
    return re.sub(r"\bp ([=<>]) ", "p\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", text)


def _instances(contents: Contents) -> Display:
    """Show the part of Table 1 that is no result: each instance's sizes, and for a reproduction VDBA's settings."""
    table = contents.tables["table1"].drop_duplicates("instance")
    if contents.reproduction is None:
        return contents.presenter.plain(table[[each for each in _SIZES if each != "no"]], "The instances")
    table = table.assign(no=table.no.where(table.instance.isin(contents.reproduction.runs.instance)))
    note = (
        "Only this table gives the paper’s own numbers for the instances. Neighbours is how many of a depot’s nearest "
        "customers may be moved to it."
    )
    columns = [*_SIZES, "iterations", "neighbours"]
    return contents.presenter.plain(table[columns], "The instances", note, {"no": "No. in the paper"})


def _lost_runs(contents: Contents) -> Display:
    lost = contents.runs.loc[contents.runs.status != "feasible", ["variant", "instance", "seed", "status", "problem"]]
    note = "They are in no mean, and count as losses."
    title = "Runs that are not feasible"
    if (lost.status == STARVED).any():
        title += ", or are left out"
        note = (
            "They are in no mean. A starved run got under half of a core until its time limit, also when it was "
            "repeated. It is left out, and the others count as losses."
        )
    if len(lost) > MOST_ROWS:
        note += f" These are the first {MOST_ROWS} of {len(lost)}."
    return contents.presenter.plain(lost[:MOST_ROWS], title, note)


def render_report(contents: Contents) -> str:
    """Return the report as one page that opens offline."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("mdvrp.study.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["unbroken"] = _unbroken
    templates.globals.update(
        embed=embed,
        print_blocks=_A4.blocks,
        scope=scope,
        show_other=show_other,
        background=background,
        sentences=sentences,
        wording=wording,
    )
    reproduction = contents.reproduction
    return templates.get_template("paper.html" if reproduction else "bench.html").render(
        contents=contents,
        reproduction=reproduction,
        findings=Findings(contents, reproduction, "page") if reproduction else None,
        answer=comparison_answer(contents) if reproduction is None else None,
        provenance=contents.provenance,
        config=contents.config,
        config_text=yaml.safe_dump(dict(contents.config), default_flow_style=None, allow_unicode=True, width=100),
        tables=contents.tables,
        figures=contents.figures,
        show=lambda name: contents.show(name, "page", contents.chosen_rows(name)),
        instances=_instances(contents),
        lost=_lost_runs(contents),
        evidence=NEEDED_FOR,
    )
