"""From a config to its jobs. Whatever can be wrong with the config is found here, before any job starts."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from mdvrp.errors import InputError, suggest
from mdvrp.solvers.protocol import Request, Solver
from mdvrp.study.experiment.cases import Case, load_cases, public_options
from mdvrp.study.experiment.code import Code
from mdvrp.study.experiment.job import Job, RunName
from mdvrp.study.experiment.layout import REFERENCE, Layout
from mdvrp.study.experiment.sections import require_valid_sections
from mdvrp.study.experiment.settings import Limits, ParameterValues, PerInstance, Settings, Tuning, Values
from mdvrp.study.experiment.variants import Sweep, Variant, sweep_named, variant_named
from mdvrp.study.experiment.yaml_files import Config, Origins


class Experiment:
    """Its variants, instances and seeds, and the job for each combination of them.

    With `tuning`, `training` is the experiment that chooses a setting for each variant in `tuned`. Until `adopt` is
    called, those variants have the untuned setting.
    """

    def __init__(
        self, config: Config, locate: Origins, pinned: Mapping[str, str] | None = None, training: Settings | None = None
    ) -> None:
        """`pinned` has the peers' versions, if they are not those installed. `training` are a training's settings."""
        self.settings = settings = training or Settings.of(config)
        self.config = _shown(config)  # only to be printed and stored: code reads `settings`
        self.locate = locate
        self.layout = Layout(settings.name)
        self.committed = Layout(settings.name, (settings.reference.folder or REFERENCE).rstrip("/"))
        self.seeds = settings.seeds
        self.cases = self._load_cases(("tuning", "instances") if training else ("instances",))
        self.sweeps: dict[str, Sweep] = {}
        self.variants: dict[str, Variant] = {}
        self.training: Experiment | None = None
        self.tuned: dict[str, Sweep] = {}  # by the tuned variant's label
        self.untuned: dict[str, str] = {}  # by the same: the label of its solver without tuning
        self.has_winners = False

        sweeps = {name: sweep_named(name, settings, locate) for name in settings.sweeps}
        if training or settings.tuning is None:
            self._list_variants(settings.solvers, sweeps, {})
        else:
            names = self._tuned_sweeps(settings.tuning)
            self.tuned = {f"{name}-tuned": sweeps[name] for name in names}
            self.training = Experiment(config, locate, pinned, _training_settings(settings, settings.tuning, names))
            self._require_sound_training(self.training, settings.tuning)
            self._list_with_tuned(sweeps)
        if not training:
            instances = [name for part in self.parts for name in part.cases]
            require_valid_sections(settings, self.variants, instances, locate)

        self.code: dict[Solver, Code] = {}
        for variant in (*self.variants.values(), *(sweep.base for sweep in self.sweeps.values())):
            if variant.solver not in self.code:
                with locate.blaming(*variant.keys):
                    self.code[variant.solver] = Code.of(variant.solver, pinned or {})
        self._jobs: dict[tuple[str, str], Job] = {}
        for variant in self.variants.values():
            self._plan_jobs(variant)

    @property
    def parts(self) -> list["Experiment"]:
        """Its training, if it has one, and then itself."""
        return [self.training, self] if self.training else [self]

    @property
    def subject(self) -> Variant:
        """The variant that is listed first. The others are tested against it."""
        return next(iter(self.variants.values()))

    def job(self, variant: str, instance: str, seed: int = 0) -> Job:
        return replace(self._jobs[variant, instance], seed=seed)

    def run_names(self) -> list[RunName]:
        """Solvers take turns on each instance and seed, so that a slow spell of the machine hits all alike."""
        return [RunName(label, name, seed) for name in self.cases for seed in self.seeds for label in self.variants]

    def records(self) -> list[str]:
        return [self.layout.record(*name) for name in self.run_names()]

    def timer_of(self, variant: str) -> str | None:
        """At equal time, the variant whose time this one gets."""
        return self.subject.label if self.settings.equal_time and variant != self.subject.label else None

    def add(self, variant: Variant) -> None:
        """Adds a setting of one of its sweeps, or replaces the variant of that label."""
        self._plan_jobs(variant)
        self.variants[variant.label] = variant

    def adopt(self, winners: Mapping[str, ParameterValues]) -> None:
        """Gives each tuned variant the setting that won its sweep."""
        for label, sweep in self.tuned.items():
            self.add(replace(sweep.variant_for(winners[sweep.base.label]), label=label, sweep=None))
        self.has_winners = True

    def per_instance(self, variant: Variant, instance: str) -> Values:
        """What `per_instance` gives a variant: the values for all solvers, then its solver's, then its own."""
        entry = self.settings.per_instance.get(instance, PerInstance())
        known = variant.solver.parameter_names() or ()
        shared = {key: value for key, value in entry.shared.parameters.items() if key in known}
        values = Values(shared, entry.shared.budget)
        for name in variant.names:
            values = values.overlaid(entry.by_solver.get(name, Values()))
        return values

    def _load_cases(self, keys: tuple[str, ...]) -> dict[str, Case]:
        cases: dict[str, Case] = {}
        for number, entry in enumerate(self.settings.instances):
            where = partial(self.locate, *keys, number)
            for case in load_cases(entry, where):
                if case.instance.name in cases:
                    raise InputError(f"{where()}: a second instance is named '{case.instance.name}': {case.file}.")
                cases[case.instance.name] = case
        return cases

    def _list_variants(self, labels: list[str], sweeps: dict[str, Sweep], special: dict[str, Variant]) -> None:
        for label in labels:
            if label in special:
                self.variants[label] = special[label]
            elif label in sweeps:
                self.sweeps[label] = sweeps[label]
                self.variants |= {variant.label: variant for variant in sweeps[label].variants}
            else:
                self.variants[label] = variant_named(label, self.settings, self.locate)

    def _list_with_tuned(self, sweeps: dict[str, Sweep]) -> None:
        """A sweep's name stands for its untuned and its tuned setting. `solvers` may also place each by its name."""
        labels = list(self.settings.solvers)
        special: dict[str, Variant] = {}
        for tuned, sweep in self.tuned.items():
            name = sweep.base.label
            entry = self.settings.sweeps[name].base
            untuned = entry.solver if entry.solver and entry.values == Values() else f"{name}-default"
            self.untuned[tuned] = untuned
            place = labels.index(name) if name in labels else len(labels)
            labels[place : place + 1] = [label for label in (untuned, tuned) if label not in labels]
            special |= {label: replace(sweep.base, label=label) for label in (untuned, tuned)}
        self._list_variants(labels, sweeps, special)

    def _tuned_sweeps(self, tuning: Tuning) -> list[str]:
        declared = list(self.settings.sweeps)
        if not tuning.sweeps and len(declared) == 1:
            return declared
        unknown = [name for name in tuning.sweeps or [""] if name not in declared]
        if unknown:
            hint = suggest(unknown[0], declared) if declared else "Declare one under sweeps."
            raise InputError(f"{self.locate('tuning', 'sweep')}: name the sweep whose settings compete. {hint}")
        return tuning.sweeps

    def _require_sound_training(self, training: "Experiment", tuning: Tuning) -> None:
        for_two_settings = 2 * len(training.cases) * len(training.seeds)
        if tuning.runs is not None and tuning.runs < for_two_settings:
            raise InputError(
                f"{self.locate('tuning', 'runs')}: comparing two settings on each training instance and seed already "
                f"takes {for_two_settings:,} runs. Give more runs, or fewer instances or seeds."
            )
        trained_on = {case.fingerprint for case in training.cases.values()}
        overlaps = {
            "instances": [name for name, case in self.cases.items() if case.fingerprint in trained_on],
            "seeds": [str(seed) for seed in self.seeds if seed in training.seeds],
        }
        for key, overlap in overlaps.items():
            if overlap:
                raise InputError(
                    f"{self.locate('tuning', key)}: the experiment's own {key} are held out as evidence, so they "
                    f"cannot train too. Take {', '.join(overlap[:5])} out of one of the two lists."
                )

    def _plan_jobs(self, variant: Variant) -> None:
        with self.locate.blaming("clock"):
            variant.solver.require_extras(Request(0, None, None, clock=self.settings.clock))
        for name in self.cases:
            with self.locate.blaming(*variant.keys, subject=f"{variant.label} on {name}: "):
                self._jobs[variant.label, name] = self._planned_job(variant, name)

    def limits_of(self, variant: Variant, instance: str) -> Limits:
        """From the first budget that is given, in the order of config/README.md."""
        by_instance = self.per_instance(variant, instance).budget
        if variant.values.budget:
            budget = variant.values.budget
        elif by_instance.limits_time:
            budget = by_instance
        else:
            budget = self.settings.section(variant.solver.name).budget or self.settings.budget or by_instance
        return budget.limits(self.cases[instance].instance.customers)

    def _planned_job(self, variant: Variant, instance: str) -> Job:
        solver, case, settings = variant.solver, self.cases[instance], self.settings
        values = settings.section(solver.name).overlaid(self.per_instance(variant, instance)).overlaid(variant.values)
        parameters = solver.settings(values.parameters)
        iterations, time_limit = self.limits_of(variant, instance)
        if self.timer_of(variant.label) and "equal_time" not in solver.extras:
            # It cannot run on past its iterations, so the first solver's time is its whole budget.
            if variant.values.budget:
                raise InputError("with equal_time, its budget is the first solver's time. Remove its own.")
            iterations = None
            solver.require_budget(None, 1.0, parameters)  # any time will do to ask
        else:
            solver.require_budget(iterations, time_limit, parameters)
        solver.require_support(case.instance)
        if settings.equal_time and time_limit:
            raise InputError("equal_time is for budgets in iterations. One time_limit is equal time already.")
        is_timed = time_limit is not None or (settings.equal_time and len(self.variants) > 1)
        return Job(
            solver=solver.name,
            instance=instance,
            file=case.file,
            options=case.options,
            fingerprint=case.fingerprint,
            seed=0,
            iterations=iterations,
            time_limit=time_limit,
            parameters=parameters,
            source=self.code[solver].source,
            declaration=variant.declaration,
            clock=settings.clock,
            owner=settings.name if is_timed else None,
        )


def _training_settings(settings: Settings, tuning: Tuning, sweeps: list[str]) -> Settings:
    return replace(
        settings,
        name=Layout(settings.name).training.name,
        solvers=sweeps,
        instances=tuning.instances,
        seeds=tuning.seeds,
        equal_time=False,
    )


def _shown(section: Config) -> Config:
    """The config as others may see it."""
    entries = [public_options(entry) if isinstance(entry, dict) else entry for entry in section["instances"]]
    shown = {**section, "instances": entries}
    if "tuning" in section:
        shown["tuning"] = _shown(section["tuning"])
    return shown
