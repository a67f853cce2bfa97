"""Titles and names, as they are compared."""

import re
import unicodedata


def words_of(name: str) -> str:
    """'Max. Duration', 'max_duration' and 'maxDuration' all give 'max duration'."""
    name = unicodedata.normalize("NFKC", name)
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))
