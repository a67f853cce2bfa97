"""Turns errors and warnings into one line each on standard error, and errors into an exit status."""

import io
import os
import re
import sys
import warnings
from collections.abc import Callable

from mdvrp.errors import InfeasibleError, InputError

INFEASIBLE, BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 1, 2, 130, 141


def printable(text: object) -> str:
    """A file's text must not reach the terminal as escape codes."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", str(text))


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)


def guarded(command: Callable[[], int]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
        try:
            status = command()
            sys.stdout.flush()
        except InputError as error:
            tell(f"error: {error}")
            return BAD_INPUT
        except InfeasibleError as error:
            tell(f"No solution can exist: {error}")
            return INFEASIBLE
        except KeyboardInterrupt:
            tell("Interrupted.")
            return INTERRUPTED
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return BROKEN_PIPE
    return status
