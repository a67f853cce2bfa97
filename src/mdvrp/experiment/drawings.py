"""Draws an experiment's figures and route maps."""

from pathlib import Path

from matplotlib.figure import Figure

from mdvrp.analysis.gaps import algorithm_name
from mdvrp.experiment.layout import Layout
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.records import read_record
from mdvrp.experiment.study import Study, read_table
from mdvrp.plots.charts import convergence_chart, gap_chart, rank_chart, spread_chart
from mdvrp.plots.routes import route_map, voronoi_map
from mdvrp.plots.style import save
from mdvrp.solvers.geometry import nearest_depots


def _save(layout: Layout, name: str, figure: Figure) -> None:
    for kind in ("png", "pdf"):
        save(figure, Path(layout.figure(name, kind)))


def write_figures(experiment: Experiment) -> None:
    study, layout, cases = Study(experiment), experiment.layout, experiment.cases
    instance = cases.get("p01", next(iter(cases.values()))).instance
    _save(layout, "fig1", voronoi_map(instance, nearest_depots(instance)))
    _save(layout, "fig5", gap_chart(study.table3, "gap_best"))
    _save(layout, "fig6", gap_chart(study.table3, "gap_avg"))
    _save(layout, "spread", spread_chart(study.runs, study.table3))
    _save(layout, "ranks", rank_chart(study.ranks))
    _save(layout, "convergence", convergence_chart(study.curves))


def write_route_maps(experiment: Experiment) -> None:
    """Each instance's shortest feasible solution, of any variant; or else its first attempt."""
    layout = experiment.layout
    best = read_table(layout.runs).sort_values("distance", kind="stable").drop_duplicates("instance")
    for variant, name, seed in zip(best.variant, best.instance, best.seed, strict=True):
        instance = experiment.cases[name].instance
        record = read_record(Path(layout.record(variant, name, seed)), experiment.job(variant, name, seed), instance)
        title = f"{name}, {algorithm_name(variant)}, seed {seed}"
        _save(layout, f"routes/{name}", route_map(instance, record.report, title, size=5))
