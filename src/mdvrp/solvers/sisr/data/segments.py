"""Summaries of the times of consecutive stops, which join in constant time (Vidal and others, 2013)."""

from typing import NamedTuple

from mdvrp.engine.jit import inlined
from mdvrp.solvers.sisr.data.records import Record


class Segment(NamedTuple):
    """One stop, or several in a row.

    A vehicle that comes too late is taken back in time to the window's end, so that one delay counts only once.
    The time that it travels back is its time warp.
    """

    duration: float  # the least that driving, service and waiting take together
    time_warp: float  # the least there can be
    earliest_start: float  # a start between these two gives that duration and that time warp
    latest_start: float


SEGMENT_FIELDS = [(name, "f8") for name in Segment._fields]


@inlined
def segment_of(record: Record) -> Segment:
    return Segment(record.duration, record.time_warp, record.earliest_start, record.latest_start)


@inlined
def write_segment(record: Record, segment: Segment) -> None:
    record.duration = segment.duration
    record.time_warp = segment.time_warp
    record.earliest_start = segment.earliest_start
    record.latest_start = segment.latest_start


@inlined
def joined(first: Segment, driving: float, second: Segment) -> Segment:
    """Returns the segment that drives from the first to the second."""
    offset = first.duration - first.time_warp + driving  # from the first one's start to the arrival at the second
    waiting = max(second.earliest_start - offset - first.latest_start, 0.0)
    time_warp = max(first.earliest_start + offset - second.latest_start, 0.0)
    return Segment(
        duration=first.duration + second.duration + driving + waiting,
        time_warp=first.time_warp + second.time_warp + time_warp,
        earliest_start=max(second.earliest_start - offset, first.earliest_start) - waiting,
        latest_start=min(second.latest_start - offset, first.latest_start) + time_warp,
    )


@inlined
def not_before(visit: Segment, time: float) -> Segment:
    """Returns the visit of one stop, when it cannot start before that time."""
    return Segment(
        duration=visit.duration,
        time_warp=visit.time_warp + max(time - visit.latest_start, 0.0),
        earliest_start=min(max(visit.earliest_start, time), visit.latest_start),
        latest_start=visit.latest_start,
    )


@inlined
def earliest_end(segment: Segment) -> float:
    return segment.earliest_start + segment.duration - segment.time_warp
