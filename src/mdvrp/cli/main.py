"""The `mdvrp` command line. Each command has a module beside this one, with its flags and what it does."""

import argparse
import atexit
import gc

from mdvrp.cli import bound, check, columns, compare, init, solve, verify
from mdvrp.guard import guarded
from mdvrp.version import __version__


def build_parser() -> argparse.ArgumentParser:
    # Abbreviated flags would break as soon as a new flag shares their start.
    parser = argparse.ArgumentParser(prog="mdvrp", description="Multi-depot vehicle routing.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"mdvrp {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, module in (
        ("solve", solve),
        ("check", check),
        ("compare", compare),
        ("bound", bound),
        ("verify", verify),
        ("columns", columns),
        ("init", init),
    ):
        command = commands.add_parser(name, help=module.HELP, allow_abbrev=False)
        module.add_flags(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: list[str] | None = None) -> int:
    # A large day is millions of objects that live to the end. The collector would visit them again and again.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)  # and once more on the way out
    arguments = build_parser().parse_args(argv)
    return guarded(lambda: arguments.run(arguments))
