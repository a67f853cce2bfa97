"""A damaged file gives a result or a clear error, and nothing else."""

import random
import re

import pytest
from helpers import INPUTS, ROOT

import mdvrp

pytestmark = pytest.mark.filterwarnings("ignore::mdvrp.errors.InputNote")
ROUNDS = 150
TOKENS = b'|-1|0|nan|inf|1e999|1e15|1e-320|99999999999999999999|1.5|1,5|"|;|\n|\x00|\xff|[]|{}|null|true|x'.split(b"|")


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        lines, place = data.split(b"\n"), rng.randrange(len(data) + 1)
        word = rng.choice([*re.finditer(rb"[\w.]+", data)] or [re.match(b"", data)])
        data = rng.choice(
            [
                data[:place],
                data[:place] + rng.randbytes(1) + data[place + 1 :],
                *[data[: word.start()] + rng.choice(TOKENS) + data[word.end() :]] * 4,
                b"\n".join(line for line in lines if rng.random() > 0.1),
                b"\n".join([*lines, rng.choice(lines)]),
            ]
        )
    return data


@pytest.mark.parametrize(
    "sample", [*sorted(INPUTS.glob("[!.]*")), ROOT / "examples/deliveries.xlsx"], ids=lambda path: path.name
)
def test_a_damaged_instance(sample, file):
    rng, refusals = random.Random(sample.name), 0
    for _ in range(ROUNDS):
        try:
            instance = mdvrp.read(file(damaged(sample.read_bytes(), rng)))
            solutions = mdvrp.solve(instance, iterations=30), mdvrp.solve(instance, "vdba", iterations=1, bats=2)
        except (mdvrp.InputError, mdvrp.InfeasibleError) as error:
            refusals += 1
            assert isinstance(error, mdvrp.InfeasibleError) or "input.csv" in str(error)
        else:
            for solution in solutions:
                assert sum(len(route.customers) for route in solution.routes) == instance.customers
    assert refusals


@pytest.mark.parametrize("extension", ["json", "res", "sol"])
def test_a_damaged_solution(extension, cli, file, tmp_path):
    instance, path, rng = INPUTS / "coordinates.vrp", tmp_path / f"plan.{extension}", random.Random(extension)
    cli("solve", instance, "--iterations", 100, "--output", path)
    intact, statuses = (
        re.sub(rb'"seconds": .*|"trace": .*', b'"note": 1,', path.read_bytes()).replace(b",\n}", b"\n}"),
        set(),
    )
    for _ in range(2 * ROUNDS):
        broken = file(damaged(intact, rng))
        statuses.add(cli("check", instance, broken).status)
        statuses.add(cli("solve", instance, "--iterations", 5, "--initial", broken).status)
    assert statuses == {0, 1, 2}
