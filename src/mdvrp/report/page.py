"""Fills the report's templates: `paper.html` for a reproduction, and `bench.html` for any other experiment."""

import base64
import io
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd
import yaml
from PIL import Image

from mdvrp.analysis.frames import read_table
from mdvrp.analysis.gaps import OURS, algorithm_name
from mdvrp.analysis.variants import FINAL
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.store import Shelf
from mdvrp.files import write_file
from mdvrp.paper import evidence, verdicts
from mdvrp.paper.reproduction import papers_table
from mdvrp.report import sentences
from mdvrp.report.display import Display, Presenter
from mdvrp.report.study import Study

MOST_ROWS = 60
MOST_LOGS = 5
# The experiments that ship in config/ beside those that the verdicts read, in the order of the report.
_QUESTIONS = {
    "sensitivity": "How much do VDBA’s own parameters matter?",
    "modern": "How does sisr compare with PyVRP on these instances?",
    "pyvrp-tuning": "Which setting suits PyVRP best?",
}
_EVIDENCE = (
    evidence.SEEDS,
    evidence.ABLATIONS,
    evidence.READINGS,
    evidence.LITERAL,
    evidence.LEADS,
    "leads-exploration",
)


class Other(NamedTuple):
    """Another experiment, as its own tables give it."""

    found: evidence.Finished

    def has(self, name: str) -> bool:
        return Path(self.found.layout.table(name)).is_file()

    def frame(self, name: str) -> pd.DataFrame:
        return read_table(self.found.layout.table(name))

    def table(self, name: str) -> Display:
        return Presenter.of(self.found.provenance["config"], self.frame("runs")).show(name, self.frame(name))


def embed(path: str, width: int = 1400) -> str:
    """With a palette, a chart takes a third of the space."""
    with Image.open(path) as original:
        image = original.convert("RGB")
    image.thumbnail((width, 10 * width))
    data = io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(data, "PNG")
    return "data:image/png;base64," + base64.b64encode(data.getvalue()).decode()


def _shown(study: Study, name: str) -> pd.DataFrame:
    """Of a large sweep, the page has the rows of the settings that the figures show. The files have all."""
    table = getattr(study, name)
    if name in ("settings", "training"):
        return table[table["rank"] <= MOST_ROWS]
    if len(study.shown) < len(study.experiment.variants) and name != "effects":
        hidden = set(study.table3.algorithm[study.table3.source == OURS]) - set(map(algorithm_name, study.shown))
        return table[~table["baseline" if "baseline" in table else "algorithm"].isin(hidden)]
    return table


def _t_tests(study: Study, presenter: Presenter) -> Display:
    ours = pd.concat([study.table4, study.table5], ignore_index=True)
    papers = papers_table("tables4-5").set_index(["measure", "baseline"]).p_two_tailed.rename("p_paper")
    if len(study.comparison) == len(study.instances) == len(papers_table("table1")):
        ours = ours.join(papers, on=["measure", "baseline"])
    columns = ["measure", "baseline", "mean_vdba", "variance_vdba", "mean_baseline", "variance_baseline", "instances"]
    columns += ["wins", "ties", "losses", "p_two_tailed", "p_paper", "conclusion"]
    table = ours[[column for column in columns if column in ours]].infer_objects()
    return presenter.plain(table, "Paired t-tests", presenter.show("table4", study.table4).note)


def _paper(study: Study, presenter: Presenter) -> dict[str, Any]:
    assert study.reproduction is not None
    same = study.reproduction.same_algorithm
    readings = same(evidence.READINGS)
    literal = study.reproduction.others.get(evidence.LITERAL) if readings else None
    judged = {whose: own.drop(columns="whose") for whose, own in study.verdicts.groupby("whose")}
    return {
        "opening": sentences.opening(study.verdicts),
        "claims": presenter.show("verdicts", judged[verdicts.PAPERS_CLAIM])._replace(title="The paper’s claims"),
        "own_questions": presenter.show("verdicts", judged[verdicts.OUR_QUESTION])._replace(
            title="Our own questions", note=""
        ),
        "means": study.comparison.mean(numeric_only=True, skipna=False),
        "t_tests": _t_tests(study, presenter),
        "readings": readings and Other(readings),
        "literal": literal and Other(literal),
        "ablations": (ablations := same(evidence.ABLATIONS)) and Other(ablations),
        "leads": (leads := same(evidence.LEADS)) and Other(leads),
        "verdicts": verdicts,
    }


def write_report(experiment: Experiment) -> None:
    study, layout, shelf = Study(experiment), experiment.layout, Shelf(experiment.layout)
    presenter = Presenter.of(experiment.config, study.runs)
    lost = study.runs.loc[study.runs.status != "feasible", ["variant", "instance", "seed", "status", "problem"]]
    failed = lost[lost.status == "failed"].drop_duplicates("variant")[:MOST_LOGS]
    others = evidence.other_experiments(layout)
    pages = jinja2.Environment(
        loader=jinja2.PackageLoader("mdvrp.report", "templates"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    pages.globals |= {"embed": embed, "sentences": sentences, "FINAL": FINAL}
    page = pages.get_template("paper.html" if study.reproduction else "bench.html").render(
        study=study,
        experiment=experiment,
        layout=layout,
        config=experiment.config,
        config_text=yaml.safe_dump(experiment.config, default_flow_style=None, allow_unicode=True, width=100),
        provenance=study.provenance,
        presenter=presenter,
        show=lambda name: presenter.show(name, _shown(study, name)),
        lost=presenter.plain(
            lost[:MOST_ROWS], "Runs that are not feasible", "They are in no mean, and count as losses."
        ),
        lost_count=len(lost),
        logs={
            key: shelf.get(key).document().get("log", "")[-2000:]
            for key in failed[["variant", "instance", "seed"]].itertuples(False, None)
        },
        others={
            name: Other(others[name]) for name in (*_QUESTIONS, *others) if name in others and name not in _EVIDENCE
        },
        questions=_QUESTIONS,
        **(_paper(study, presenter) if study.reproduction else {}),
    )
    write_file(Path(layout.report), page)
