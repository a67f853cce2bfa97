"""Finds one vehicle type's routes of least reduced cost, among the ng-routes (Baldacci, Mingozzi and Roberti, 2011).

Labels are settled in the order of one resource, cut into buckets. Where routes can be reversed, paths grow only to the
middle bucket, and each route is a path that has just passed it, joined to one that has not.
"""

import math
from typing import NamedTuple

from mdvrp.bounds.labels import (
    COST,
    CUTS,
    LEAST_SO_FAR,
    MINUS_LATEST,
    PARENT,
    READY,
    VISITED,
    Labels,
    Network,
    best_join,
    extend_bits,
    extend_numbers,
    is_dominated,
    penalty_of,
    uses_no_more,
)
from mdvrp.bounds.queue import Queue, pop, push
from mdvrp.bounds.relaxation import Mask
from mdvrp.engine.jit import compiled, inlined
from mdvrp.model.travel import Floats, Ints

BUCKETS = 128
# A label's address is its node, then its index there. These are their widths in bits.
NODE_BITS, INDEX_BITS = 11, 20
NO_LABEL = -1
FINISHED, HALTED, FULL = range(3)


class Task(NamedTuple):
    order: int  # the number of a label by which they are settled
    buckets_per_unit: float
    coarse: int  # so many of a bucket's last bits are dropped, which leaves fewer labels in a search that is not exact
    middle: int  # the last bucket whose labels are extended
    below: float  # only routes of a lower reduced cost are wanted
    is_exact: bool  # if not, a label gives way to any cheaper one that was settled before it
    marks_arcs: bool  # find the arcs of all such routes, and not the best routes
    halt: Mask


class Work(NamedTuple):
    labels: Labels
    queue: Queue
    settled_by: Ints  # (nodes, BUCKETS + 1): how many labels lie in the buckets up to this one, and up to the middle
    way_home: Floats  # (nodes, BUCKETS + 1): the least that a label past the middle can still add
    route_costs: Floats  # per node: of the best route whose first half ends there
    route_labels: Ints  # (nodes, 2): the addresses of its two halves
    arcs: Mask


@inlined
def _bucket(task: Task, numbers: Floats) -> int:
    return int(min(numbers[task.order] * task.buckets_per_unit + 1e-7, BUCKETS)) >> task.coarse << task.coarse


@inlined
def _extended(net: Network, labels: Labels, start: int, index: int, end: int) -> bool:
    """Into the scratch row."""
    return extend_numbers(net, labels.numbers[start, index], start, end, labels.numbers[-1, 0])


@inlined
def _survives(net: Network, task: Task, labels: Labels, start: int, index: int, end: int, since: int) -> bool:
    numbers, bits, count = labels.numbers[-1, 0], labels.bits[-1, 0], labels.size[end]
    to_beat = labels.numbers[end, count - 1, LEAST_SO_FAR] if count and not task.is_exact else math.inf
    if numbers[COST] >= to_beat or (
        numbers[COST] >= labels.plainest[end, COST] and uses_no_more(labels.plainest[end], numbers)
    ):
        return False
    numbers[COST] += extend_bits(net, labels.bits[start, index], start, end, bits)
    return not is_dominated(net, labels, end, since, numbers, bits) if task.is_exact else numbers[COST] < to_beat


@inlined
def _offer_extensions(net: Network, task: Task, work: Work, start: int, index: int, is_past: bool) -> bool:
    """Those that end past the middle, or those that do not. Returns false if the queue is full."""
    labels, new, visited = work.labels, work.labels.numbers[-1, 0], work.labels.bits[start, index, VISITED]
    cost = labels.numbers[start, index, COST]
    for end in net.successors[start, : net.degree[start]]:
        if is_past and cost + net.reduced_cost[start, end] + work.way_home[end, task.middle + 1] >= task.below:
            continue
        bit = net.neighbour_bit[start, end]
        if (bit >= 0 and visited >> int(bit) & 1) or not _extended(net, labels, start, index, end):
            continue
        bucket = _bucket(task, new)
        if (bucket > task.middle) != is_past or (is_past and new[COST] + work.way_home[end, bucket] >= task.below):
            continue
        if _survives(net, task, labels, start, index, end, 0):
            entry = ((int(labels.size[end]) << NODE_BITS | int(end)) << NODE_BITS | start) << INDEX_BITS | index
            push(work.queue, bucket + 0.5 + new[COST] / (2 * abs(new[COST]) + 100), entry)  # then by cost
    has_room: bool = work.queue.size[0] + len(net.degree) < len(work.queue.keys)
    return has_room


@inlined
def _note_if_plainest(net: Network, labels: Labels, node: int, numbers: Floats, bits: Ints) -> None:
    """With every penalty that it may still pay."""
    if bits[VISITED] == 1:
        cost = numbers[COST]
        for word in range(net.words):
            cost += penalty_of(net, word, bits[CUTS + word])
        if cost < labels.plainest[node, COST]:
            for column in range(COST):
                labels.plainest[node, column] = numbers[column]
            labels.plainest[node, COST] = cost


@inlined
def _settle_all(net: Network, task: Task, work: Work, is_past: bool) -> int:
    labels = work.labels
    while work.queue.size[0]:
        entry = pop(work.queue)
        index, start = entry & (1 << INDEX_BITS) - 1, entry >> INDEX_BITS & (1 << NODE_BITS) - 1
        end, since = entry >> INDEX_BITS + NODE_BITS & (1 << NODE_BITS) - 1, entry >> INDEX_BITS + 2 * NODE_BITS
        _extended(net, labels, start, index, end)
        if not _survives(net, task, labels, start, index, end, since):
            continue
        place = labels.size[end]
        if task.halt[0] or place == labels.numbers.shape[1]:
            return HALTED if task.halt[0] else FULL
        numbers, bits = labels.numbers[end, place], labels.bits[end, place]
        for column in range(COST + 1):
            numbers[column] = labels.numbers[-1, 0, column]
        for column in range(CUTS + net.words):
            bits[column] = labels.bits[-1, 0, column]
        numbers[LEAST_SO_FAR] = min(numbers[COST], labels.numbers[end, place - 1, LEAST_SO_FAR] if place else math.inf)
        bits[PARENT] = start << INDEX_BITS | index
        labels.size[end] += 1
        _note_if_plainest(net, labels, end, numbers, bits)
        if not is_past:
            work.settled_by[end, _bucket(task, numbers)] = place + 1
        if (task.marks_arcs or not is_past) and not _offer_extensions(net, task, work, end, place, is_past):
            return FULL
    return FINISHED


@inlined
def _bound_ways_home(net: Network, task: Task, work: Work) -> None:
    for node in range(len(net.degree)):
        for bucket in range(BUCKETS):
            work.settled_by[node, bucket + 1] = max(work.settled_by[node, bucket + 1], work.settled_by[node, bucket])
    for node in range(len(net.degree)):
        for bucket in range(task.middle + 1, BUCKETS + 1):
            least = net.reduced_cost[node, net.depot] if net.may_return[node] else math.inf
            for end in net.successors[node, : net.degree[node]]:
                count = work.settled_by[end, BUCKETS - bucket]
                if count:
                    least = min(least, net.reduced_cost[node, end] + work.labels.numbers[end, count - 1, LEAST_SO_FAR])
            work.way_home[node, bucket] = least


@inlined
def _complete(net: Network, task: Task, work: Work, node: int, index: int) -> None:
    """Notes the label's best route, or marks the arcs of all its routes."""
    labels, bucket = work.labels, _bucket(task, work.labels.numbers[node, index])
    below = task.below if task.marks_arcs else work.route_costs[node]
    best, tail = below, NO_LABEL
    if net.may_return[node] and _extended(net, labels, node, index, net.depot):
        best = min(labels.numbers[-1, 0, COST], below)
        work.arcs[node, net.depot] |= best < below
    for end in net.successors[node, : net.degree[node] if bucket > task.middle or task.marks_arcs else 0]:
        if not (task.marks_arcs and work.arcs[node, end]):
            among = work.settled_by[end, BUCKETS - bucket]
            cost, other = best_join(net, labels, node, index, end, among, below if task.marks_arcs else best)
            if other >= 0:
                best, tail = cost, int(end) << INDEX_BITS | other
                work.arcs[node, end] = work.arcs[end, node] = True
    if best < below:
        work.route_costs[node] = best
        work.route_labels[node, 0], work.route_labels[node, 1] = node << INDEX_BITS | index, tail


@compiled
def label(net: Network, task: Task, work: Work) -> int:
    """Only if this returns FINISHED, and the task is exact, is no route better than the best of `route_costs`."""
    labels = work.labels
    labels.size[:], work.settled_by[:], work.arcs[:] = 0, 0, False
    work.queue.size[0], work.route_costs[:], labels.plainest[:] = 0, task.below, math.inf
    labels.numbers[net.depot, 0], labels.bits[net.depot, 0], labels.size[net.depot] = 0.0, 0, 1
    labels.numbers[net.depot, 0, READY], labels.numbers[net.depot, 0, MINUS_LATEST] = net.opens[net.depot], -1e300
    for is_past in (False, True):
        if is_past:
            _bound_ways_home(net, task, work)
            if task.middle == BUCKETS:
                break
        for node in range(len(net.degree)):
            for index in range(labels.size[node]):
                if task.halt[0] or not _offer_extensions(net, task, work, node, index, is_past):
                    return HALTED if task.halt[0] else FULL
        status = _settle_all(net, task, work, is_past)
        if status != FINISHED:
            return status
    for node in range(len(net.degree)):
        for index in range(labels.size[node] if node != net.depot else 0):
            _complete(net, task, work, node, index)
            if task.halt[0]:
                return HALTED
    return FINISHED
