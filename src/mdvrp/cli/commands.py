"""What `mdvrp solve`, `check` and `init` do."""

import shlex
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from mdvrp.cli.display import print_routes, print_verdict, progress_bar
from mdvrp.errors import InputError
from mdvrp.files import require_writable
from mdvrp.formats.reading import read, read_solution
from mdvrp.formats.writing import require_output, write
from mdvrp.guard import INFEASIBLE, tell
from mdvrp.model.attributes import flagged_attributes
from mdvrp.model.check import Report, check
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution
from mdvrp.solvers.registry import find_solver
from mdvrp.solvers.solving import solve

PLOT_EXTENSIONS = (".png", ".svg", ".pdf")


def solve_command(arguments: Namespace) -> int:
    budget = {"iterations": arguments.iterations, "time_limit": arguments.time_limit}
    parameters = dict(map(_parse_setting, arguments.set))
    budget |= {key: parameters.pop(key) for key in budget if key in parameters}
    find_solver(arguments.solver).settings(parameters)
    instance = _read_instance(arguments)
    try:
        find_solver(arguments.solver).require_support(instance)
    except InputError as error:
        raise InputError(f"{arguments.instance}: {error}") from error
    initial = read_solution(arguments.initial, instance) if arguments.initial else None
    _require_outputs(arguments, instance)
    with progress_bar() as progress:
        solution = solve(
            instance,
            arguments.solver,
            seed=arguments.seed,
            jobs=arguments.jobs,
            initial=initial,
            progress=progress,
            **budget,
            **parameters,
        )
    report = check(instance, solution)
    stopped = "Interrupted after" if solution.interrupted else "Searched for"
    effort = f"{solution.solver}, seed {solution.seed}, {solution.iterations:,} iterations"
    tell(f"{stopped} {solution.seconds:.1f} s: {effort}.")
    try:
        _save(arguments, instance, solution, report)
    finally:  # a full disk must not lose the routes
        print_routes(instance, report)
        print_verdict(instance, report, "No feasible solution was found. The best attempt breaks these limits:")
    return 0 if report.feasible else INFEASIBLE


def check_command(arguments: Namespace) -> int:
    instance = _read_instance(arguments)
    solution = read_solution(arguments.solution, instance)
    if solution.rounded and not instance.travel.rounded:
        tell(f"warning: {arguments.solution} was made with --round, so give that flag here too.")
    report = check(instance, solution)
    print_routes(instance, report)
    print_verdict(instance, report, "The solution is infeasible. It breaks these rules:")
    return 0 if report.feasible else INFEASIBLE


def init_command(arguments: Namespace) -> int:
    from mdvrp.workflow.template import lay_out, upgrade

    if arguments.upgrade:
        print(*upgrade(arguments.folder), sep="\n")
        return 0
    lay_out(arguments.folder)
    print(f"The experiment is ready. To run a small one first:\n  cd {shlex.quote(str(arguments.folder))}")
    print("  snakemake --cores all --configfile config/quick.yaml")
    return 0


def _read_instance(arguments: Namespace) -> Instance:
    names = [attribute.name for attribute in flagged_attributes()]
    names += ["speed", "depots", "matrix", "column", "encoding", "round", "decimal"]
    instance = read(arguments.instance, **{name: getattr(arguments, name) for name in names})
    for line in instance.understood:
        tell(line)
    return instance


def _parse_setting(setting: str) -> tuple[str, Any]:
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals:
        raise InputError(f"--set takes KEY=VALUE, not '{setting}'.")
    for kind in (int, float):
        with suppress(ValueError):
            return key, kind(text)
    return key, {"true": True, "false": False}.get(text.lower(), text)


def _require_outputs(arguments: Namespace, instance: Instance) -> None:
    for path in arguments.output:
        require_output(path, instance)
    for path in arguments.plot:
        if path.suffix.lower() not in PLOT_EXTENSIONS:
            raise InputError(f"{path}: a plot's extension must be one of {', '.join(PLOT_EXTENSIONS)}.")
        require_writable(path)
    inputs: list[Path] = [path for path in (arguments.instance, arguments.matrix, arguments.depots) if path]
    for path in arguments.output + arguments.plot:
        if path.exists() and any(map(path.samefile, inputs)):
            raise InputError(f"{path}: this is an input file, and would be overwritten. Choose another name.")


def _save(arguments: Namespace, instance: Instance, solution: Solution, report: Report) -> None:
    for path in arguments.output:
        if report.feasible or path.suffix.lower() == ".json":
            write(path, instance, solution)
        else:
            tell(f"{path} is not written: only JSON can say that a solution is infeasible.")
    for path in arguments.plot:
        from mdvrp.plots.routes import route_map
        from mdvrp.plots.style import Look, save

        with (look := Look(6.5, 8)).applied():
            save(route_map(instance, report, look), path)
