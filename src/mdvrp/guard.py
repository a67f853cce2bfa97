"""Turns errors and warnings into one line each on standard error, and errors into an exit status."""

import io
import os
import re
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress

from mdvrp.errors import InfeasibleError, InputError

INFEASIBLE, BAD_INPUT, OUT_OF_RESOURCES, INTERRUPTED, BROKEN_PIPE = 1, 2, 3, 130, 141


def printable(text: object) -> str:
    """A file's text must not reach the terminal as escape codes."""
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\ufffd", str(text))


def tell(message: str) -> None:
    with suppress(OSError):  # there is nowhere left to say so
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
            _discard_output()
            return BROKEN_PIPE
        except MemoryError:
            tell("error: out of memory. docs/formats.md says how much large input needs.")
            return OUT_OF_RESOURCES
        except OSError as error:
            tell(f"error: {error.filename or 'standard output cannot be written'}: {error.strerror or error}.")
            _discard_output()
            return OUT_OF_RESOURCES
    return status


def _discard_output() -> None:
    """Python would try to write what is left at exit, and fail with a status of its own."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
