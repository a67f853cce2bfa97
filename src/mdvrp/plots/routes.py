"""Maps: a solution's routes, and the depots' Voronoi cells (Fig. 1)."""

import math
from textwrap import fill

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from mdvrp.model.check import Report
from mdvrp.model.instance import Instance
from mdvrp.model.travel import Floats
from mdvrp.plots.style import COLOURS, DASHES, MARKERS, Look

LABEL_CUSTOMERS_UP_TO = 60


def _layout(instance: Instance) -> Floats:
    """Without coordinates, place the points so that their distances resemble the matrix (classical scaling)."""
    if instance.travel.coordinates is not None:
        return instance.travel.coordinates
    assert instance.travel.matrix is not None
    matrix = instance.travel.matrix
    landmarks = np.unique(np.linspace(0, len(matrix) - 1, 300).astype(int))
    squared = ((matrix[:, landmarks] + matrix[landmarks].T) / 2) ** 2
    among = squared[landmarks]
    values, vectors = np.linalg.eigh(-(among - among.mean(0) - among.mean(1)[:, None] + among.mean()) / 2)
    weights = np.where(values[-2:] > 1e-9 * values[-1], np.maximum(values[-2:], 1e-300) ** -0.5, 0.0)
    points: Floats = -(squared - among.mean(0)) @ (vectors[:, -2:] * weights) / 2
    return points[:, ::-1]


def _frame(axes: Axes, instance: Instance, points: Floats) -> None:
    axes.spines[:].set_visible(True)
    axes.set_aspect(
        1 / max(math.cos(math.radians(points[:, 1].mean())), 0.05) if instance.travel.geographic else 1, "datalim"
    )
    if instance.travel.coordinates is None:
        axes.set(xticks=[], yticks=[], xlabel="No coordinates: positions only\napproximate the distance matrix")
    else:
        axes.set(
            xlabel="Longitude" if instance.travel.geographic else "x",
            ylabel="Latitude" if instance.travel.geographic else "y",
        )
        axes.ticklabel_format(useOffset=False)
    for depot, (label, (x, y)) in enumerate(zip(instance.depot_ids, points[instance.customers :], strict=True)):
        axes.plot(x, y, "s", color=COLOURS[depot % len(COLOURS)], markeredgecolor="black", markersize=8, zorder=5)
        note = axes.annotate(str(label)[:30], (x, y), xytext=(6, 4), textcoords="offset points", weight="bold")
        note.set(path_effects=[withStroke(linewidth=2.5, foreground="white")], zorder=6, in_layout=False)


def route_map(instance: Instance, report: Report, look: Look, title: str | None = None) -> Figure:
    figure = look.figure(look.width)
    axes, points = figure.subplots(), _layout(instance)
    weight = min(1.0, (150 / instance.customers) ** 0.3)
    for depot in range(instance.depots):
        paths = [points[list(route.places)] for route in report.routes if route.depot == depot]
        if paths:
            colour, dash = COLOURS[depot % len(COLOURS)], DASHES[depot % len(DASHES)]
            axes.add_collection(LineCollection(paths, colors=colour, linestyles=[dash], linewidths=1.2 * weight))
            stops = np.concatenate([path[1:-1] for path in paths])
            axes.plot(*stops.T, MARKERS[depot % len(MARKERS)], color=colour, markersize=3.5 * weight)
    if instance.customers <= min(LABEL_CUSTOMERS_UP_TO, look.characters * 0.7):
        for label, (x, y) in zip(instance.customer_ids, points, strict=False):
            note = axes.annotate(str(label)[:20], (x, y), xytext=(3, 3), textcoords="offset points", color="0.3")
            note.set_in_layout(False)
    _frame(axes, instance, points)
    verdict = "" if report.feasible else ", INFEASIBLE"
    distance = instance.amount(report.distance, "length", ".2f")
    axes.set_title(
        fill(
            f"{title or instance.name}: {len(report.routes)} routes, distance {distance}{verdict}", look.characters - 12
        )
    )
    return figure


def _clip(polygon: Floats, own: Floats, other: Floats) -> Floats:
    """The part of a convex polygon that is at least as near to `own` as to `other`."""
    side = (polygon - (own + other) / 2) @ (other - own)
    kept = []
    for corner in range(len(polygon)):
        if (side[corner - 1] <= 0) != (side[corner] <= 0):
            share = side[corner - 1] / (side[corner - 1] - side[corner])
            kept.append(polygon[corner - 1] + share * (polygon[corner] - polygon[corner - 1]))
        if side[corner] <= 0:
            kept.append(polygon[corner])
    return np.array(kept).reshape(-1, 2)


def voronoi_map(instance: Instance, nearest_depot: np.ndarray, look: Look) -> Figure:
    figure = look.figure(look.width)
    axes, points = figure.subplots(), _layout(instance)
    customers, depots = points[: instance.customers], points[instance.customers :]
    margin = 0.06 * np.ptp(points, axis=0).max() or 1.0
    (left, bottom), (right, top) = points.min(axis=0) - margin, points.max(axis=0) + margin
    planar = instance.travel.matrix is None and not instance.travel.geographic
    staffed = np.bincount(instance.fleet.depot, instance.vehicles > 0) > 0
    for depot, own in enumerate(depots):
        colour = COLOURS[depot % len(COLOURS)]
        axes.plot(*customers[nearest_depot == depot].T, MARKERS[depot % len(MARKERS)], color=colour, markersize=4)
        if planar and staffed[depot]:
            cell = np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
            for other in depots[staffed]:
                cell = _clip(cell, own, other)
            axes.fill(*cell.T, facecolor=colour + "1A", edgecolor="black", linewidth=0.8)
    _frame(axes, instance, points)
    axes.set_adjustable("box")
    axes.set(xlim=(left, right), ylim=(bottom, top))
    axes.set_title(
        fill(
            f"Voronoi cells of the depots of {instance.name} (large squares), with its customers", look.characters - 12
        )
    )
    return figure
