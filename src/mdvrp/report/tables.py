"""Writes an experiment's tables."""

from pathlib import Path

from mdvrp.analysis.frames import to_csv
from mdvrp.experiment.layout import MAIN_EXPERIMENT
from mdvrp.experiment.plan import Experiment
from mdvrp.files import write_file
from mdvrp.report import catalogue
from mdvrp.report.display import Presenter
from mdvrp.report.render import to_latex, to_markdown, to_tabular
from mdvrp.report.study import Study


def write_tables(experiment: Experiment) -> None:
    study, layout = Study(experiment), experiment.layout
    presenter = Presenter.of(experiment.config, study.runs)
    write_file(Path(layout.table("runs")), to_csv(study.listed_runs))
    for name in catalogue.tables_of(experiment):
        table = getattr(study, name)
        printed = presenter.show(name, table, in_print=True)
        if study.unreferenced and catalogue.TABLES[name].has_gaps and "bks_source" not in table:
            table = table.assign(
                bks_source=f"shortest found here, on {len(study.unreferenced)} of {len(study.instances)} instances"
            )
        label = name if layout.name == MAIN_EXPERIMENT else f"{layout.name}:{name}"
        texts = to_csv(table), to_markdown(presenter.show(name, table)), to_latex(printed, label), to_tabular(printed)
        for kind, text in zip(catalogue.TABLE_KINDS, texts, strict=True):
            write_file(Path(catalogue.table_file(experiment, name, kind)), text)
