"""A label is a path from the depot, reduced to what decides how it may go on, and at what reduced cost."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mdvrp.bounds.relaxation import DURATION, LENGTH, LOAD, STOPS, Mask
from mdvrp.engine.jit import inlined
from mdvrp.model.travel import Floats, Ints

# A label's numbers follow the four resources. Less is better in each, so the latest departure is kept negated.
READY, MINUS_LATEST, COST, LEAST_SO_FAR = range(4, 8)
# A label's bits: the neighbours that it remembers having visited, its parent, and a bit for each subset-row cut.
VISITED, PARENT, CUTS = range(3)
CUT_WORDS, CUTS_PER_WORD = 6, 62
# A label may dominate one that is this much cheaper, so that rounding keeps no equal paths apart.
COST_TOLERANCE = 1e-9

# The remainder by 67 tells the powers of two apart.
_BIT_BY_REMAINDER = np.zeros(67, np.uint8)
_BIT_BY_REMAINDER[[(1 << bit) % 67 for bit in range(CUTS_PER_WORD)]] = range(CUTS_PER_WORD)


class Network(NamedTuple):
    """One vehicle type's pricing problem."""

    depot: int
    reduced_cost: Floats  # (nodes, nodes), as are the next two
    length: Floats
    time: Floats
    successors: NDArray[np.int32]  # (nodes, customers): the first `degree` of a row may follow its node
    degree: Ints
    may_return: Mask  # per node
    demand: Floats  # per node, as are the next three
    service: Floats
    opens: Floats
    closes: Floats
    has_windows: bool
    limits: Floats  # per resource, as is the next
    counted: Floats  # 0 for a resource without a limit, which then keeps no labels apart
    neighbours: Ints  # (nodes, most): whom a path remembers at a customer; the customer itself is first
    neighbour_bit: NDArray[np.int8]  # (nodes, nodes): the column's place among the row's neighbours, or -1
    words: int  # of cuts, in use
    in_cut: Ints  # (nodes, words), as is the next
    in_memory: Ints
    penalties: Floats  # per cut
    boldness: float  # how many times a label's lead counts against the penalties that it may yet pay. 1 is exact


class Labels(NamedTuple):
    """Each node's labels, in the order in which they were settled. One more row is scratch space."""

    numbers: Floats  # (nodes, room, 8)
    bits: Ints  # (nodes, room, CUTS + CUT_WORDS)
    size: Ints
    # Per node, the numbers of the cheapest label that remembers nothing. It dominates most arrivals from afar.
    plainest: Floats


@inlined
def lowest_bit(word: int) -> int:
    return int(_BIT_BY_REMAINDER[np.uint64(word & -word) % np.uint64(67)])


@inlined
def penalty_of(net: Network, word: int, cuts: int) -> float:
    total = 0.0
    while cuts:
        total += net.penalties[word * CUTS_PER_WORD + lowest_bit(cuts)]
        cuts &= cuts - 1
    return total


@inlined
def remembered_at(net: Network, start: int, visited: int, end: int) -> int:
    """Of the customers that a path remembers at `start`, those that are neighbours of `end`, as bits there."""
    kept = 0
    while visited:
        bit = net.neighbour_bit[end, net.neighbours[start, lowest_bit(visited)]]
        kept |= (1 << int(bit)) if bit >= 0 else 0
        visited &= visited - 1
    return kept


@inlined
def extend_numbers(net: Network, old: Floats, start: int, end: int, new: Floats) -> bool:
    """Returns whether the limits allow it. The cuts' penalties are not in the cost yet."""
    travel = net.time[start, end]
    new[LOAD] = old[LOAD] + net.demand[end]
    new[LENGTH] = old[LENGTH] + net.counted[LENGTH] * net.length[start, end]
    new[DURATION] = old[DURATION] + net.counted[DURATION] * (travel + net.service[end])
    new[STOPS] = old[STOPS] + net.counted[STOPS] * (end != net.depot)
    new[COST] = old[COST] + net.reduced_cost[start, end]
    new[READY], new[MINUS_LATEST] = old[READY], old[MINUS_LATEST]
    if net.has_windows:
        begins = max(old[READY] + travel, net.opens[end])
        new[READY] = begins + net.service[end]
        if net.counted[DURATION]:
            # DURATION lacks the waiting. With it, a route lasts from its latest departure until it is ready.
            new[MINUS_LATEST] = max(old[MINUS_LATEST], old[DURATION] + travel - net.closes[end])
        if begins > net.closes[end] or new[READY] + new[MINUS_LATEST] > net.limits[DURATION]:
            return False
    fits: bool = (new[LOAD] <= net.limits[LOAD]) & (new[LENGTH] <= net.limits[LENGTH])
    return fits and (new[DURATION] <= net.limits[DURATION]) & (new[STOPS] <= net.limits[STOPS])


@inlined
def extend_bits(net: Network, old: Ints, start: int, end: int, new: Ints) -> float:
    """Returns the penalties: a cut charges for each second visit to its customers, unless it forgot the first."""
    new[VISITED] = remembered_at(net, start, old[VISITED], end) | 1
    penalty = 0.0
    for word in range(net.words):
        odd = old[CUTS + word] & net.in_memory[end, word]
        penalty += penalty_of(net, word, odd & net.in_cut[end, word])
        new[CUTS + word] = odd ^ net.in_cut[end, word]
    return penalty


@inlined
def uses_no_more(first: Floats, second: Floats) -> bool:
    outcome = True
    for resource in range(COST):
        outcome &= first[resource] <= second[resource]
    return outcome


@inlined
def is_dominated(net: Network, labels: Labels, node: int, since: int, numbers: Floats, bits: Ints) -> bool:
    """By a settled label that can go on in every way that this one can, for no more."""
    cost = numbers[COST] + COST_TOLERANCE
    for index in range(labels.size[node] - 1, since - 1, -1):
        other, own = labels.numbers[node, index], labels.bits[node, index]
        if other[LEAST_SO_FAR] > cost:
            return False
        if (other[COST] > cost) | (own[VISITED] & ~bits[VISITED] != 0):
            continue
        if uses_no_more(other, numbers):
            lead = (cost - other[COST]) * net.boldness
            for word in range(net.words):
                at_risk = own[CUTS + word] & ~bits[CUTS + word]
                while at_risk and lead >= 0:
                    lead -= net.penalties[word * CUTS_PER_WORD + lowest_bit(at_risk)]
                    at_risk &= at_risk - 1
            if lead >= 0:
                return True
    return False


@inlined
def best_join(
    net: Network, labels: Labels, start: int, index: int, end: int, among: int, below: float
) -> tuple[float, int]:
    """The cheapest route that goes on to `end`, and home along one of the first labels there. -1 if none is `below`."""
    head, head_bits, found = labels.numbers[start, index], labels.bits[start, index], -1
    cost = head[COST] + net.reduced_cost[start, end]
    if among == 0 or cost + labels.numbers[end, among - 1, LEAST_SO_FAR] >= below:
        return below, found
    visited = remembered_at(net, start, head_bits[VISITED], end)
    if visited & 1:
        return below, found
    length = head[LENGTH] + net.counted[LENGTH] * net.length[start, end]
    duration = head[DURATION] + net.counted[DURATION] * net.time[start, end]
    for other in range(among - 1, -1, -1):
        tail, tail_bits = labels.numbers[end, other], labels.bits[end, other]
        if cost + tail[LEAST_SO_FAR] >= below:
            break
        fits = (head[LOAD] + tail[LOAD] <= net.limits[LOAD]) & (length + tail[LENGTH] <= net.limits[LENGTH])
        fits &= (duration + tail[DURATION] <= net.limits[DURATION]) & (head[STOPS] + tail[STOPS] <= net.limits[STOPS])
        if fits & (cost + tail[COST] < below) & (visited & tail_bits[VISITED] == 0):
            total = cost + tail[COST]
            for word in range(net.words):
                total += penalty_of(net, word, head_bits[CUTS + word] & tail_bits[CUTS + word])
            if total < below:
                below, found = total, other
    return below, found
