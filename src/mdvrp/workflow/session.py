"""One start of Snakemake: the experiment, its tasks, and what the rules need to know of them."""

import atexit
import json
import sys
import warnings
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from typing import Any

from snakemake_interface_common.exceptions import WorkflowError

from mdvrp.engine.source import PACKAGE
from mdvrp.errors import InfeasibleError, InputError
from mdvrp.experiment.advice import settings_without_effect
from mdvrp.experiment.config import read_config
from mdvrp.experiment.job import digest
from mdvrp.experiment.plan import Experiment
from mdvrp.experiment.store import survey
from mdvrp.experiment.tuning import settle
from mdvrp.files import write_file
from mdvrp.guard import tell
from mdvrp.paper.evidence import evidence_files
from mdvrp.paper.published import published_files, read_baselines
from mdvrp.report import catalogue
from mdvrp.workflow import briefing, receipts


class Session:
    def __init__(self, workflow: Any) -> None:
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always", UserWarning)
            try:
                self._plan(workflow)
                if workflow.is_main_process:  # not a job on a cluster, which reads the Snakefile again
                    self._take_stock(workflow, [str(note.message) for note in notes])
            except (InputError, InfeasibleError) as error:
                raise WorkflowError(f"error: {error}") from None
            except OSError as error:
                raise WorkflowError(f"error: {error.filename}: {error.strerror}.") from None

    def _plan(self, workflow: Any) -> None:
        config, origins = read_config(
            Path(workflow.basedir), workflow.overwrite_configfiles, workflow.config_settings.config
        )
        self._config = {key: value for key, value in config.items() if key != "rerun"}
        self.experiment = experiment = Experiment(config, origins)
        self.layout = experiment.layout
        read_baselines(experiment)
        catalogue.require_known_names(experiment)
        # The config travels as a file: as an argument, a large one would pass the system's limit.
        self.plan = f"{self.layout.results}/logs/config-{digest(self._config)}.json"
        self.tasks = dict(receipts.tasks_of(experiment, self.plan))
        self.turns = {token: len(self.tasks) - turn for turn, token in enumerate(self.tasks)}
        self.receipts = [task.receipt for task in self.tasks.values()]
        self.training_receipts = self.receipts[: len(self.tasks) - len(experiment.jobs())]
        self.instances = digest([(case.fingerprint, case.best_known) for case in experiment.cases.values()])
        self.published = [*published_files(config), *evidence_files(self.layout)]
        self.environment = str(Path(self.layout.results, "logs", "environment.yaml").absolute())
        in_conda = any(method.name == "CONDA" for method in workflow.deployment_settings.deployment_method)
        self.python = "python" if in_conda else sys.executable
        self._due: list[receipts.Task] = []

    def _take_stock(self, workflow: Any, notes: list[str]) -> None:
        experiment = self.experiment
        Path(self.plan).parent.mkdir(parents=True, exist_ok=True)
        for path, text in ((self.plan, json.dumps(self._config)), (self.environment, _conda_environment())):
            if not Path(path).is_file() or Path(path).read_text() != text:
                write_file(Path(path), text)
        notes += settings_without_effect(experiment)
        settle(experiment)
        parts = experiment.parts
        standings = [standing for part in parts for standing in survey(part).values()]
        runs = list(zip(self.tasks.values(), standings, strict=True))
        for task, standing in runs:
            receipts.reconcile(task, standing)
        self._due = [task for task, standing in runs if standing.state.is_due]
        for note in dict.fromkeys(notes):
            tell(f"warning: {note}")
        cores = workflow.resource_settings.nodes or workflow.resource_settings.cores or 1
        lines = list(briefing.before(self.layout, [(task.job, each) for task, each in runs], min(cores, len(runs))))
        tell("\n".join(lines))
        self._succeeded = not self._due
        atexit.register(self._say_last_words)

    def start(self) -> None:
        """Compile here, once, so that the runs do not each do it."""
        self._succeeded = False
        receipts.remove_others(self.layout, list(self.tasks.values()))
        variants = {label: variant for part in self.experiment.parts for label, variant in part.variants.items()}
        instances = {name: case.instance for part in self.experiment.parts for name, case in part.cases.items()}
        has_rules = {name: instance.has_day_rules() for name, instance in instances.items()}
        jobs = (task.job for task in self._due)
        kinds = {(job.solver, job.parameters.get("local_search"), has_rules[job.instance]): job for job in jobs}
        for job in kinds.values():
            if not (solver := variants[job.variant].solver).is_users:
                tell(f"Preparing {job.solver}. If it has to be compiled first, that takes about half a minute.")
                solver.prepare(job.parameters, instances[job.instance])

    def succeed(self) -> None:
        self._succeeded = True

    def _say_last_words(self) -> None:
        """At exit, since Snakemake has more to say after its own hook, and calls none if there was nothing to do."""
        if self._succeeded:
            for line in briefing.after(self.layout):
                tell(line)

    def receipt_of(self, variant: str, instance: str, seed: str) -> str:
        found = (
            task.receipt for task in reversed(self.tasks.values()) if task.job.key == (variant, instance, int(seed))
        )
        return next(found)


def _conda_environment() -> str:
    """With absolute paths, since Snakemake copies the file before it uses it. JSON is YAML."""
    root = PACKAGE.parents[1]
    if (root / "requirements.lock").is_file():
        packages = [f"--constraint {(root / 'requirements.lock').as_uri()}", f"mdvrp[pyvrp] @ {root.as_uri()}"]
    else:
        packages = [f"mdvrp[pyvrp] @ {_installed_from()}"]
    python = f"python={sys.version_info.major}.{sys.version_info.minor}"
    return json.dumps({"channels": ["conda-forge"], "dependencies": [python, "pip", {"pip": packages}]}, indent=1)


def _installed_from() -> str:
    try:
        origin = json.loads(distribution("mdvrp").read_text("direct_url.json") or "{}")
    except PackageNotFoundError:
        origin = {}
    url = origin.get("url", PACKAGE.parent.as_uri())
    return f"{vcs['vcs']}+{url}@{vcs['commit_id']}" if (vcs := origin.get("vcs_info")) else url
