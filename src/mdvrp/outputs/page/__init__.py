"""A plan as one HTML page that needs no network: a map drawn by Leaflet, the routes, and their timelines."""

import math
import re
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from mdvrp.engine.feasibility import why_unserved
from mdvrp.model.check import Report, RouteReport
from mdvrp.model.instance import Instance, id_key
from mdvrp.model.solution import Solution
from mdvrp.outputs import wording


def format_page(instance: Instance, solution: Solution, report: Report) -> str:
    from jinja2 import Environment, FileSystemLoader

    places = instance.customer_places()
    data = {
        "geographic": instance.travel.geographic,
        "timed": instance.travel.timed,
        "hours": instance.units.time == "h",
        "customers": instance.customers,
        "places": [_place(instance, place, point) for place, point in enumerate(_points(instance))],
        "routes": [_route(instance, route) for route in report.routes],
        "unserved": [[places[id_key(label)], why] for label, why in why_unserved(instance, report).items()],
    }
    templates = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True)
    return templates.get_template("plan.html").render(
        name=instance.name,
        totals=wording.totals_of(instance, report),
        caveat=wording.caveat_of(instance, report),
        violations=report.violations,
        moves=wording.moves_of(instance, solution),
        has_clock=wording.has_clock(instance),
        has_coordinates=instance.travel.coordinates is not None,
        data=data,
        leaflet={kind: _leaflet(kind) for kind in ("js", "css")},
    )


def _leaflet(kind: str) -> str:
    """Without its source map and images, which a browser would ask for."""
    file = Path(str(distribution("XStatic-Leaflet").locate_file(f"xstatic/pkg/leaflet/data/leaflet.{kind}")))
    return re.sub(r"//# sourceMappingURL=\S+|url\(images/[\w.-]+\)", "", file.read_text(encoding="utf-8"))


def _points(instance: Instance) -> list[list[float]]:
    points = instance.travel.drawn_points().copy()
    if instance.travel.geographic:  # a plan that crosses the antimeridian stays in one piece
        points[:, 0] += 360 * ((points[-1, 0] - points[:, 0]) / 360).round()
    else:
        points = (points - points.min(axis=0)) * 1000 / ((points.max(axis=0) - points.min(axis=0)).max() or 1)
    rows: list[list[float]] = points[:, ::-1].round(6).tolist()
    return rows


def _place(instance: Instance, place: int, point: list[float]) -> dict[str, Any]:
    facts: dict[str, Any] = dict(zip(("address", "name", "notes"), wording.details_of(instance, place), strict=True))
    if place < instance.customers:
        facts |= {name: wording.amounts_of(instance, place, name) for name in ("demand", "pickup")}
        facts |= {name: float(instance.orders[name][place]) for name in ("opens", "closes")}
        facts["window"] = wording.window_of(instance, place)
    return {"id": wording.label_of(instance, place), "at": point} | {
        key: value for key, value in facts.items() if value not in ("", math.inf)
    }


def _route(instance: Instance, route: RouteReport) -> dict[str, Any]:
    cost = f", cost {route.cost:,.2f}" * (route.cost != route.distance)
    return {
        "number": route.number,
        "vehicle": wording.vehicle_of(instance, route),
        "facts": f"{len(route.places) - 2} stops, {wording.length_of(instance, route.distance)}{cost}",
        "load": wording.fullest(instance, route),
        "places": route.places,
        "times": [[round(time, 5) for time in times] for times in zip(*route.schedule, strict=True)],
    }
