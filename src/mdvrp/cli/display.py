"""What the terminal shows: progress on standard error, results on standard output."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext

from rich.cells import cell_len

from mdvrp.bounds.proof import Bound, BoundProgress
from mdvrp.engine.driver import Progress
from mdvrp.engine.feasibility import why_unserved
from mdvrp.guard import printable, tell
from mdvrp.model.attributes import VEHICLE_COSTS
from mdvrp.model.check import Report
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution
from mdvrp.outputs import wording


@contextmanager
def _bar() -> Iterator[Callable[[float, str], None]]:
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.TimeElapsedColumn(), progress.TextColumn("{task.description}")
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=None)
        yield lambda used, words: bar.update(
            task, total=1.0, completed=used, description=f"{words} (Ctrl-C stops here)"
        )


def _best(cost: float) -> str:
    return f"best {cost:.2f}" if math.isfinite(cost) else "no feasible plan for all yet"


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    with _bar() as show:
        yield lambda now: show(now.used, _best(now.distance))


@contextmanager
def bound_progress() -> Iterator[Callable[[BoundProgress], None]]:
    """Without a terminal, a line for each tenth of the time."""
    tenths = set()

    def write_line(used: float, words: str) -> None:
        if (tenth := int(10 * used)) not in tenths:
            tenths.add(tenth)
            tell(f"{100 * used:3.0f} % of the time: {words}")

    with _bar() if sys.stderr.isatty() else nullcontext(write_line) as show:
        yield lambda now: show(now.used, f"bound {_rounded_down(now.lower_bound, 2)}, {_best(now.upper_bound)}")


def _rounded_down(value: float, digits: int) -> str:
    return f"{math.floor(value * 10**digits) / 10**digits:.{digits}f}"


def print_bound(proof: Bound) -> None:
    if proof.dropped:
        print(f"The bound leaves out {' and '.join(proof.dropped)}, which can only raise the cost.")
    print(f"Lower bound: {_rounded_down(proof.lower_bound, 4)}. {proof.verdict()}")


def _against(value: str, limit: float) -> str:
    return f"{value} / {limit:.10g}" if math.isfinite(limit) else value


def print_routes(instance: Instance, report: Report) -> None:
    """Plain text, with the stops last and never wrapped, so that it survives a pipe."""
    load, time, length = (f" ({unit})" if unit else "" for unit in instance.units)
    has_clock, has_costs, is_simple = (
        wording.has_clock(instance),
        report.cost != report.distance,
        not instance.further_loads,
    )
    titles = [
        f"Load{load * is_simple}",
        f"Distance{length}",
        f"Duration{time}",
        *["Hours"] * has_clock,
        *["Cost"] * has_costs,
    ]
    rows = [("Route", "Depot", *titles, "Stops")]
    for route in report.routes:
        kind, starts = route.vehicle_type, route.schedule.starts
        rows.append(
            (
                str(route.number),
                wording.vehicle_of(instance, route),
                _against(f"{max(route.on_board[0]):.10g}", instance.capacities[kind])
                if is_simple
                else wording.fullest(instance, route),
                _against(f"{route.distance:.2f}", instance.max_distances[kind]),
                _against(f"{route.duration:.2f}", instance.max_durations[kind]) if instance.travel.timed else "-",
                *[f"{instance.moment(starts[0])}-{instance.moment(starts[-1])}"] * has_clock,
                *[f"{route.cost:.2f}"] * has_costs,
                f"{len(route.route.customers)}: {', '.join(map(str, route.route.customers))}",
            )
        )
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for number_text, depot, *figures, stops in rows:
        aligned = [" " * (width - cell_len(text)) + text for text, width in zip(figures, widths[2:], strict=False)]
        depot += " " * (widths[1] - cell_len(depot))  # Chinese characters are twice as wide
        print(printable("  ".join([number_text.rjust(widths[0]), depot, *aligned, stops])))
    print()


def print_moves(instance: Instance, solution: Solution) -> None:
    moves = [f"{label}: {words}" for label, words in wording.moves_of(instance, solution)]
    start = f"Changes from the earlier plan: {len(moves)}" if moves else "No order changed its route."
    print(printable("\n  ".join([start, *moves])), end="\n\n")


def print_verdict(instance: Instance, report: Report, if_infeasible: str) -> None:
    if report.feasible and report.unserved:
        reasons = [f"{label}: {reason}" for label, reason in why_unserved(instance, report).items()]
        print(printable("\n  ".join([f"Unserved orders: {len(reasons)}", *reasons])), end="\n\n")
    if VEHICLE_COSTS in instance.features():
        print(f"Total cost: {report.cost:.4f}")
    parts = "service time and waiting" if wording.has_clock(instance) else "service time"
    print(f"Total distance: {report.distance:.4f} ({instance.describe_distances()})")
    if instance.travel.durations is not None:
        print(f"Duration is the matrix's travel time plus {parts}.")
    elif instance.travel.speed != 1:
        unit = (
            f" {instance.units.length}/{instance.units.time}" if instance.units.length and instance.units.time else ""
        )
        print(f"Duration is distance / {instance.travel.speed:g}{unit} plus {parts}.")
    if report.feasible:
        served = f"{instance.customers - len(report.unserved)} of " * bool(report.unserved)
        checked = f"{len(report.routes)} routes and {served}{instance.customers} customers."
        print(f"Checked {checked}" if instance.not_applied else f"Feasible: checked {checked}")
    else:
        print(printable("\n  ".join([if_infeasible, *report.violations])))
    if instance.not_applied:
        print(printable(wording.caveat_of(instance, report)))
        tell("To decide what those columns mean, or that they are notes, see: mdvrp columns --help")
