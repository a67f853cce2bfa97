"""Routes and stops as GeoJSON, for instances with latitude and longitude."""

import json
from typing import Any

from mdvrp.model.check import Report
from mdvrp.model.instance import Instance
from mdvrp.model.solution import Solution


def _feature(shape: str, coordinates: Any, **properties: Any) -> dict[str, Any]:
    return {"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties}


def format_solution(instance: Instance, solution: Solution, report: Report) -> str:
    assert instance.travel.coordinates is not None
    points = instance.travel.coordinates.tolist()
    lines, stops = [], []
    for number, route in enumerate(report.routes, start=1):
        path = [points[place] for place in route.places]
        figures = {"depot": route.route.depot, "load": route.load, "distance": route.distance}
        lines.append(_feature("LineString", path, type="route", route=number, **figures))
        for stop, place in enumerate(route.places[1:-1], start=1):
            label, demand = instance.customer_ids[place], instance.demands[place]
            stops.append(
                _feature("Point", points[place], type="customer", id=label, route=number, stop=stop, demand=demand)
            )
    depots = [
        _feature("Point", point, type="depot", id=label)
        for label, point in zip(instance.depot_ids, points[instance.customers :], strict=True)
    ]
    document = {"type": "FeatureCollection", "features": lines + depots + stops}
    # Viewers often paste properties into a page. To a JSON parser the escape is the same character.
    return json.dumps(document, ensure_ascii=False).replace("<", "\\u003c") + "\n"
