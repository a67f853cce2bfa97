"""Names of columns, sheets and keywords that state a rule which the solvers would not keep."""

import re

_FEATURES = {
    "time windows": (
        r"time ?windows?|windows?|tw|twstart|twend|earliest|latest|early|late|ready|due|deadline|opens?|opening"
        r"|closes?|closing|(ready|due|start|end|open|close|from|to|arrival|delivery) ?(time|date)|time (from|to)"
        r"|deliver (by|before|after)|not (before|after)|shift (start|end)|^(start|end|from|to|until)$|release"
    ),
    "pickups": r"pick ?ups?|backhauls?|collections?|^returns?$",
    "skills or allowed vehicles": r"skills?|allowed|vehicle type|(assigned|fixed|required) (depot|vehicle)",
    "optional or ranked customers": r"prizes?|profits?|priority|optional|exclusive",
    "vehicle costs": r"(fixed|unit|vehicle)( \w+)? costs?|costs? per",
    "several trips per vehicle": r"reloads?|max trips",
    "a limit on stops": r"max(imum)? (stops|customers|visits|orders)",
    "driver breaks": r"breaks?",
    "an order of visits": r"precedences?|predecessors?",
    "a speed per depot": r"speed",
}


def words_of(name: str) -> str:
    """'Max. Duration', 'max_duration' and 'maxDuration' all give 'max duration'."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def unmodelled_feature(name: str) -> str | None:
    words = words_of(name)
    return next((feature for feature, pattern in _FEATURES.items() if re.search(rf"\b({pattern})\b", words)), None)
