"""What the terminal shows: progress on standard error, results on standard output."""

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.cells import cell_len

from mdvrp.engine.driver import Progress
from mdvrp.guard import printable
from mdvrp.model.check import Report
from mdvrp.model.instance import Instance


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.TimeElapsedColumn(), progress.TextColumn("{task.description}")
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting (the first run compiles, for about half a minute)", total=None)

        def show(now: Progress) -> None:
            best = f"best {now.distance:.2f}" if math.isfinite(now.distance) else "nothing feasible yet"
            bar.update(task, total=1.0, completed=now.used, description=f"{best} (Ctrl-C stops here)")

        yield show


def _against(value: str, limit: float) -> str:
    return f"{value} / {limit:.10g}" if math.isfinite(limit) else value


def print_routes(instance: Instance, report: Report) -> None:
    """Plain text, with the stops last and never wrapped, so that it survives a pipe."""
    units = [f" ({unit})" if unit else "" for unit in instance.units]
    rows = [("Route", "Depot", f"Load{units[0]}", f"Distance{units[2]}", f"Duration{units[1]}", "Stops")]
    for number, route in enumerate(report.routes, start=1):
        rows.append(
            (
                str(number),
                str(route.route.depot)
                + (f", {instance.fleet.ids[route.vehicle_type]}" if len(instance.types_at(route.depot)) > 1 else ""),
                _against(f"{route.load:.10g}", instance.capacities[route.vehicle_type]),
                _against(f"{route.distance:.2f}", instance.max_distances[route.vehicle_type]),
                _against(f"{route.duration:.2f}", instance.max_durations[route.vehicle_type])
                if instance.travel.timed
                else "-",
                f"{len(route.route.customers)}: {', '.join(map(str, route.route.customers))}",
            )
        )
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for number_text, depot, *figures, stops in rows:
        aligned = [" " * (width - cell_len(text)) + text for text, width in zip(figures, widths[2:], strict=False)]
        depot += " " * (widths[1] - cell_len(depot))  # Chinese characters are twice as wide
        print(printable("  ".join([number_text.rjust(widths[0]), depot, *aligned, stops])))
    print()


def print_verdict(instance: Instance, report: Report, if_infeasible: str) -> None:
    print(f"Total distance: {report.distance:.4f} ({instance.describe_distances()})")
    if instance.travel.durations is not None:
        print("Duration is the matrix's travel time plus service time.")
    elif instance.travel.speed != 1:
        unit = (
            f" {instance.units.length}/{instance.units.time}" if instance.units.length and instance.units.time else ""
        )
        print(f"Duration is distance / {instance.travel.speed:g}{unit} plus service time.")
    if report.feasible:
        print(f"Feasible: checked {len(report.routes)} routes and {instance.customers} customers.")
    else:
        print(printable("\n  ".join([if_infeasible, *report.violations])))
