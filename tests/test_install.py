"""The wheel, used away from the checkout."""

import os
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import INPUTS, ROOT, python

from mdvrp.experiment.template import PARTS

pytestmark = pytest.mark.xdist_group("install")
SOLVE = ("-m", "mdvrp", "solve", INPUTS / "stops.csv")
# A kernel small enough to compile at once. Its module puts it in the cache.
SMALL_KERNEL = """
import sys, numpy
from mdvrp.engine.jit import compiled
def double(values):
    values[0] *= 2
double.__module__ = "mdvrp.solvers.vdba"
values = numpy.array([21])
compiled(double)(values)
print(values[0], "compiled" if "numba" in sys.modules else "loaded")
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    built = python("-m", "hatchling", "build", "--target", "wheel", "--directory", folder, cwd=ROOT)
    assert built.returncode == 0, built.stderr
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def test_init_lays_out_the_repositorys_own_workflow_and_overwrites_nothing(site, tmp_path):
    installed = {"cwd": tmp_path, "PYTHONPATH": str(site)}
    assert python("-c", "import mdvrp; print(mdvrp.__file__)", **installed).stdout.startswith(str(site))
    assert python("-m", "mdvrp", "init", "study", **installed).returncode == 0
    for part in PARTS[1:]:
        assert files_in(tmp_path / "study" / part) == files_in(ROOT / part)
    assert "nothing is overwritten" in python("-m", "mdvrp", "init", "study", **installed).stderr
    tiny = ["--config", "instances=[p01]", "seeds=[1001]", "iterations=2"]
    done = python("-m", "snakemake", "--cores", "all", *tiny, **installed | {"cwd": tmp_path / "study"})
    assert done.returncode == 0, done.stderr
    assert "1 of 1 runs are feasible" in (tmp_path / "study/results/report.html").read_text()


def test_concurrent_first_runs_from_a_read_only_package_share_one_cache(site, tmp_path):
    subprocess.run(["chmod", "-R", "a-w", site], check=True)
    before = files_in(site)
    # Root ignores permissions, unless it gives up that right.
    prefix = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    environment = os.environ | {"PYTHONPATH": str(site), "NUMBA_CACHE_DIR": str(tmp_path)}

    def run(*arguments):
        return subprocess.run([*prefix, sys.executable, *arguments], env=environment, capture_output=True, text=True)

    try:
        assert "PermissionError" in run("-c", f"open({str(site / 'mdvrp/new')!r}, 'w')").stderr
        with ThreadPoolExecutor(2) as pool:
            first_runs = [future.result() for future in [pool.submit(run, *SOLVE) for _ in range(2)]]
        later = run("-X", "importtime", *SOLVE)
    finally:
        subprocess.run(["chmod", "-R", "u+w", site], check=True)
    assert all("385.7092" in done.stdout for done in (*first_runs, later))
    assert "jit.compiler" not in later.stderr
    assert "jit.machine_code" in later.stderr
    assert files_in(site) == before


def run_kernel(cache, **environment):
    return python("-c", SMALL_KERNEL, NUMBA_CACHE_DIR=str(cache), **environment).stdout.strip()


def test_one_processor_never_loads_the_code_of_another(tmp_path):
    outcomes = [run_kernel(tmp_path), run_kernel(tmp_path, NUMBA_CPU_NAME="generic"), run_kernel(tmp_path)]
    assert outcomes == ["42 compiled", "42 compiled", "42 loaded"]


def test_damaged_code_is_compiled_again(tmp_path):
    run_kernel(tmp_path)
    [path] = (tmp_path / "mdvrp").iterdir()
    path.write_bytes(path.read_bytes()[:-100])
    assert [run_kernel(tmp_path), run_kernel(tmp_path)] == ["42 compiled", "42 loaded"]


def test_a_cache_that_cannot_be_written_is_done_without(file):
    assert run_kernel(file("not a folder")) == "42 compiled"
