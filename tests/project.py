"""A scratch experiment, and Snakemake run in it."""

import json
import re

import pandas as pd
from helpers import python

from mdvrp.experiment.template import lay_out

TINY = {"instances": ["p01", "p02", "p03"], "seeds": [1001, 1002], "iterations": 3}


class Project:
    def __init__(self, folder, **config):
        self.folder, self.results = folder, folder / "results" / "tiny"
        lay_out(folder)
        self.configure(**config)

    def configure(self, **config):
        (self.folder / "tiny.yaml").write_text(json.dumps(TINY | config))

    def command(self, *flags, cores=2):
        return ["-m", "snakemake", *flags, "--cores", str(cores), "--configfile", "tiny.yaml"]

    def run(self, *flags, cores=2, succeeds=True, **environment):
        done = python(*self.command(*flags, cores=cores), cwd=self.folder, **environment)
        assert (done.returncode == 0) == succeeds, done.stderr
        return done.stdout + done.stderr

    def planned(self, **environment):
        """How many jobs of each rule a run would start."""
        listed = re.findall(r"(?m)^(\w+) +(\d+)$", self.run("--dry-run", **environment))
        return {rule: int(count) for rule, count in listed if rule != "total"}

    def records(self):
        paths = sorted((self.results / "runs").rglob("*.json"))
        return {path.relative_to(self.results / "runs").as_posix(): json.loads(path.read_text()) for path in paths}

    def table(self, name):
        return pd.read_csv(self.results / "tables" / f"{name}.csv")
