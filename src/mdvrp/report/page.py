"""Fills the report's template."""

import base64
import io
import json
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd
import yaml
from PIL import Image

from mdvrp.analysis.display import CAPTIONS, Display, display, display_table
from mdvrp.analysis.variants import FINAL
from mdvrp.experiment.layout import TABLES, Layout
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.study import Study, papers_table, read_table
from mdvrp.files import read_text, write_file

# The experiments that ship in config/, in the order of the report.
_QUESTIONS = {
    "readings": "How much depends on the reading of the paper?",
    "ablations": "What does each part of VDBA add?",
    "modern": "How does VDBA compare with today's solvers?",
    "modern-30s": "sisr and PyVRP with more time",
    "best-of-ten": "sisr on the paper's instances",
    "large": "sisr and PyVRP on large instances",
    "pyvrp-tuning": "Which setting suits PyVRP best?",
}


class Other(NamedTuple):
    name: str
    config: dict[str, Any]
    variants: pd.DataFrame
    chart: str


def embed(path: str, width: int = 1400) -> str:
    """With a palette, a chart takes a third of the space."""
    with Image.open(path) as original:
        image = original.convert("RGB")
    image.thumbnail((width, 10 * width))
    data = io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(data, "PNG")
    return "data:image/png;base64," + base64.b64encode(data.getvalue()).decode()


def _provenance(layout: Layout) -> Any:
    return json.loads(read_text(Path(layout.provenance)))


def _others(layout: Layout) -> dict[str, Other]:
    found = {
        other.name: Other(
            other.name, _provenance(other)["config"], read_table(other.table("variants")), other.figure("convergence")
        )
        for other in layout.others()
    }
    return {name: found[name] for name in (*_QUESTIONS, *found) if name in found}


def _beside_table1(ours: pd.DataFrame, paper: pd.DataFrame) -> Display:
    table = paper[["no", "instance", "bks"]].copy()
    for column, heading in (
        ("s_best", "Best"),
        ("gap_best", "Best gap"),
        ("gap_avg", "Mean gap"),
        ("seconds", "Seconds"),
    ):
        table[f"{heading}, paper"] = paper[column]
        table[f"{heading}, ours"] = paper.instance.map(ours.set_index("instance")[column])
    averaged = [column for column in table if column.startswith(("Best gap", "Mean gap", "Seconds"))]
    table.loc[len(table) + 100] = {"instance": "mean", **table[averaged].mean()}
    note = "Gaps are in percent above the paper's BKS. The paper ran C++ on a 2.30 GHz processor: the hardware differs."
    return display(table, "The paper's results and ours", note)


def _beside_t_tests(study: Study) -> Display:
    papers = papers_table("tables4-5")[["measure", "baseline", "mean_vdba", "p_two_tailed"]]
    papers = papers.rename(columns={"mean_vdba": "Mean, paper", "p_two_tailed": "p_paper"})
    tests = [table for table in (study.table4, study.table5) if len(table)]
    ours = pd.concat(tests or [study.table4]).drop(columns="table")
    if study.tests_paper and len(study.as_in_paper) == len(study.instances) == len(papers_table("table1")):
        ours = ours.merge(papers, on=["measure", "baseline"], how="left")
    columns = ["measure", "algorithm", "baseline", *ours.columns.drop(["measure", "algorithm", "baseline"])]
    return display(ours[columns], "Paired t-tests", CAPTIONS["table4"][1])


def write_report(experiment: Experiment) -> None:
    study, layout = Study(experiment), experiment.layout
    ours, paper, others = study.as_in_paper, papers_table("table1"), _others(layout)
    read_on = others["readings"].config["instances"] if "readings" in others else []
    papers_reading_gaps = paper.gap_avg[[name in read_on for name in paper.instance]]
    paper = paper[paper.instance.isin(ours.instance)]
    readings = others["readings"].variants if "readings" in others else study.variants[:0]
    lost = study.runs.loc[study.runs.status != "feasible", ["variant", "instance", "seed", "status", "problem"]]
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("mdvrp.report", ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = pages.get_template("report.html").render(
        study=study,
        layout=layout,
        config=experiment.config,
        config_text=yaml.safe_dump(experiment.config, default_flow_style=None, allow_unicode=True, width=100),
        provenance=_provenance(layout),
        tables={name: display_table(name, getattr(study, name)) for name in TABLES},
        verdict_counts=study.verdicts.verdict.value_counts().to_dict(),
        ours=ours,
        paper=paper,
        beside_table1=_beside_table1(ours, paper) if len(ours) else None,
        t_tests=_beside_t_tests(study),
        reading_gaps=readings[readings.moment == FINAL].set_index("algorithm").gap_avg.to_dict(),
        papers_reading_gaps=papers_reading_gaps if len(papers_reading_gaps) == len(read_on) else [],
        lost=display(lost, "Runs that are not feasible", "They are in no mean and no test."),
        others=others,
        questions=_QUESTIONS,
        display_table=display_table,
        embed=embed,
    )
    write_file(Path(layout.report), page)
