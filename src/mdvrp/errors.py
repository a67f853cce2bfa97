"""The errors and notes that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A file, flag or argument is wrong. The message says where, what, and how to mend it."""


class InfeasibleError(ValueError):
    """The instance is well formed, but no solution can exist. The message says why."""


def suggest(word: object, choices: Iterable[str]) -> str:
    """A sentence that points from a misspelt word to the right one."""
    known = sorted(choices)
    close = get_close_matches(str(word), known, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Choose from: {', '.join(known)}."


class InputNote(UserWarning):
    """Something in the input was passed over, and the user should know."""


class InputWarning(InputNote):
    """Something in the input looks wrong, or cannot be shown."""
