"""The tables and figures that an experiment gets. The workflow reads this too, so it needs no pandas."""

from typing import NamedTuple

from mdvrp.errors import InputError, suggest
from mdvrp.experiment.plan import Experiment
from mdvrp.paper.published import read_baselines, reproduces_paper


class Table(NamedTuple):
    """`Study` has a property of the table's name, which computes it."""

    title: str
    note: str
    columns: str  # those that are shown, in order; the CSV may have more
    in_print: str = ""  # those that LaTeX shows, if fewer
    only_for: str = ""  # "paper", "sweeps" or "tuning"
    has_gaps: bool = True


_COUNTS = "Wins, ties and losses count instances."
_T_TEST = Table(
    "",
    "Two-tailed and paired over instances, with sample variances. The first algorithm's figures are from "
    f"our runs. {_COUNTS}",
    "algorithm baseline mean_vdba variance_vdba mean_baseline variance_baseline instances wins ties losses "
    "p_two_tailed conclusion",
    "baseline mean_vdba variance_vdba mean_baseline variance_baseline wins ties losses p_two_tailed conclusion",
)
_SPREAD = "ten of our runs, by resampling: the interval is wider for few runs, and too narrow where all runs are equal"
TABLES = {
    "table1": Table(
        "Results of our runs",
        "Gaps are in percent above the BKS, the best known solution. N customers, M depots. SD is the standard "
        "deviation over seeds. A run that is not feasible is counted, and is in no mean. Bold marks the best.",
        "algorithm no instance group customers depots vehicles_per_depot capacity max_length bks bks_source iterations "
        "neighbours s_best s_avg s_sd gap_best gap_avg gap_sd seconds best_known gap_best_today gap_avg_today runs "
        "feasible reached",
        "algorithm instance customers depots bks s_best s_avg s_sd gap_best gap_avg gap_sd seconds feasible",
    ),
    "table2": Table("Parameters of the algorithms", "", "algorithm reference parameters", has_gaps=False),
    "table3": Table(
        "Best and mean gaps, in percent",
        "Bold marks the best of a row.",
        "no instance gap_best gap_avg gap_sd",
        "instance gap_best gap_avg gap_sd",
    ),
    "table4": _T_TEST._replace(title="Paired t-tests on the best gap"),
    "table5": _T_TEST._replace(title="Paired t-tests on the mean gap"),
    "statistics": Table(
        "Further tests over instances",
        "The difference is the first algorithm's gap less the baseline's, in percentage points, with its confidence "
        "interval. The effect size is Cohen's dz. A small Shapiro–Wilk p says that the differences are not normal, so "
        f"the conclusion rests on Wilcoxon's test, with Holm's correction within each family and measure. {_COUNTS}",
        "family measure baseline pairs difference ci_low ci_high effect_size p_t p_shapiro p_wilcoxon p_t_holm wins "
        "ties losses p_wilcoxon_holm conclusion",
        "family measure baseline difference ci_low ci_high wins ties losses p_wilcoxon_holm conclusion",
    ),
    "ranks": Table(
        "Friedman ranks",
        "Rank 1 is best. Mean ranks differ significantly if they lie further apart than the critical difference.",
        "measure algorithm mean_rank instances p_friedman critical_difference conclusion",
    ),
    "variants": Table(
        "Each solver against the first",
        "Gaps are in percent. Seeds are averaged first, and the instance is the unit of each test. Means cover the "
        "instances on which every solver that found anything has a feasible run. The difference is from the first "
        f"solver, with its confidence interval. {_COUNTS} More runs that are not feasible is a loss.",
        "moment algorithm changes runs feasible instances gap_best gap_avg gap_sd seconds difference ci_low ci_high "
        "wins ties losses p_wilcoxon_holm conclusion",
        "moment algorithm gap_avg gap_sd seconds difference ci_low ci_high wins ties losses p_wilcoxon_holm conclusion",
    ),
    "verdicts": Table(
        "The paper's claims, and our own questions",
        "Code computes each verdict by the rule beside it. The chance is how often ten of our runs meet the claim.",
        "no whose claim paper ours chance verdict beside_paper rule experiment",
        "no whose claim ours chance verdict",
        has_gaps=False,
    ),
    "comparison": Table(
        "The paper's results and ours",
        "Gaps are in percent above the paper's BKS. Bold marks the better of a pair. The paper ran C++ on a 2.30 GHz "
        "processor: the hardware differs.",
        "no instance bks s_best_paper s_best_ours gap_best_paper gap_best_ours gap_avg_paper gap_avg_ours gap_sd_ours "
        "seconds_paper seconds_ours",
        only_for="paper",
        has_gaps=False,
    ),
    "agreement": Table(
        "The paper's mean gap against the spread of ours",
        f"Gaps are in percent above the paper's BKS. From and To bound the mean of {_SPREAD}.",
        "no instance runs gap_paper gap_avg ci_low ci_high position experiment",
        only_for="paper",
        has_gaps=False,
    ),
    "leads": Table(
        "Switches that might explain the difference",
        "Mean gaps in percent above the paper's BKS. ▲ marks a gap above the paper's by more than the spread of "
        f"{_SPREAD}. ▼ marks one below it. A fraction counts the feasible runs, which the mean covers.",
        "instance gap_paper gap_avg",
        only_for="paper",
        has_gaps=False,
    ),
    "effects": Table(
        "The effect of each parameter",
        "Gaps are in percent. The difference is from the parameter's first level, with the other parameters allowed "
        "for, and with its confidence interval over instances. For sampled settings, interval and p also allow for "
        f"the sample. {_COUNTS}",
        "sweep parameter level settings instances gap_avg seconds difference ci_low ci_high wins ties "
        "losses p_wilcoxon_holm conclusion",
        "sweep parameter level gap_avg seconds difference ci_low ci_high wins ties losses p_wilcoxon_holm conclusion",
        only_for="sweeps",
    ),
    "settings": Table(
        "The settings, ranked",
        "By feasible runs, then by the mean gap in percent. The first one's lead is partly luck: tuning "
        "measures it on held-out runs.",
        "sweep rank setting runs feasible instances gap_best gap_avg gap_sd seconds",
        only_for="sweeps",
    ),
    "training": Table(
        "How the setting was chosen",
        "These are training runs, and no evidence for the winner.",
        "rank setting not_feasible excess",
        only_for="tuning",
        has_gaps=False,
    ),
}
FIGURES = {
    **dict.fromkeys(("fig1", "fig5", "fig6", "spread", "ranks", "convergence", "profile", "time-to-target"), ""),
    "agreement": "paper",
    **dict.fromkeys(("effects", "pairs"), "sweeps"),
}
# What the paper's report shows of another experiment.
SUMMARY_FIGURES = ("convergence", "effects")
TABLE_KINDS = (".csv", ".md", ".tex", "-tabular.tex")


def _kinds(experiment: Experiment) -> set[str]:
    kinds = {"": True, "paper": reproduces_paper(experiment), "sweeps": experiment.sweeps, "tuning": experiment.tuned}
    return {kind for kind, applies in kinds.items() if applies}


def tables_of(experiment: Experiment) -> list[str]:
    kinds = _kinds(experiment)
    return [name for name, table in TABLES.items() if table.only_for in kinds]


def figures_of(experiment: Experiment) -> list[str]:
    kinds = _kinds(experiment)
    return [name for name, only_for in FIGURES.items() if only_for in kinds]


def table_file(experiment: Experiment, name: str, kind: str) -> str:
    return experiment.layout.table(name).removesuffix(".csv") + kind


def table_files(experiment: Experiment) -> list[str]:
    named = [table_file(experiment, name, kind) for name in tables_of(experiment) for kind in TABLE_KINDS]
    return [experiment.layout.table("runs"), *named]


def figure_files(experiment: Experiment) -> list[str]:
    return [experiment.layout.figure(name, kind) for name in figures_of(experiment) for kind in ("png", "pdf")]


def route_map_files(experiment: Experiment) -> list[str]:
    return [experiment.layout.route_map(name, kind) for name in experiment.cases for kind in ("png", "pdf")]


def require_known_names(experiment: Experiment) -> None:
    config, locate = experiment.config, experiment.locate
    for name, columns in config.get("columns", {}).items():
        if name not in TABLES:
            raise InputError(f"{locate('columns', name)}: there is no table '{name}'. {suggest(name, TABLES)}")
        for column in columns:
            if column not in (known := TABLES[name].columns.split()):
                raise InputError(
                    f"{locate('columns', name)}: {name} has no column '{column}'. {suggest(column, known)}"
                )
    if "names" in experiment.locate.own:
        known = [*experiment.variants, *experiment.cases, *(row["algorithm"] for row in read_baselines(experiment))]
        known += [*experiment.sweeps, *(axis.parameter for sweep in experiment.sweeps.values() for axis in sweep.axes)]
        known += [column for table in TABLES.values() for column in table.columns.split()]
        for name in (experiment.locate.own["names"] or {}).keys() - set(known):
            raise InputError(
                f"{locate('names', name)}: no solver, instance or column is named '{name}'. {suggest(name, set(known))}"
            )
