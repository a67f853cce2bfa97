"""The Snakemake workflow. A study's Snakefile includes `RULES`, so an upgrade of the package renews them."""

import sys
from pathlib import Path

RULES = str(Path(__file__).parent / "rules" / "main.smk")


def check_config_files() -> bool:
    """Ends the process at a YAML syntax error, with its line.

    Snakemake reads a `--configfile` before the Snakefile, and names no line. The default profile is read earlier
    still, and calls this.
    """
    from mdvrp.errors import InputError
    from mdvrp.experiment.yaml_files import read_yaml

    listing = False
    for word in sys.argv[1:]:
        flag, _, attached = word.partition("=")
        listing = flag in ("--configfile", "--configfiles") if word.startswith("-") else listing
        if listing and (path := Path(attached if word.startswith("-") else word)).is_file():
            try:
                read_yaml(path)
            except InputError as error:
                print(f"error: {error}", file=sys.stderr)
                raise SystemExit(2) from None
    return True
