"""The wheel, used away from the checkout."""

import json
import os
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from helpers import ROOT, python

from mdvrp.workflow.session import _conda_environment
from mdvrp.workflow.template import PARTS

pytestmark = pytest.mark.xdist_group("install")
PART = "import mdvrp\n@mdvrp.inlined\ndef factor():\n    return {}\n"
# A user's own kernel, small enough to compile at once.
KERNEL = """
import sys, numpy, mdvrp, part
from part import factor
@mdvrp.compiled
def scaled(values):
    return values[0] * factor()
exec(sys.argv[1])
print(scaled(numpy.array([21])), "loaded" if scaled._loaded[False,].stats.cache_hits else "compiled")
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
    # Uncompiled, since the copy would have to be compiled anew.
    tiny += ["vdba={bats: 2, max_trials: 20}"]
    done = python(
        "-m", "snakemake", "--cores", "all", *tiny, NUMBA_DISABLE_JIT="1", **installed | {"cwd": tmp_path / "study"}
    )
    assert done.returncode == 0, done.stderr
    assert "of 1 runs are feasible" in (tmp_path / "study/results/report.html").read_text()


@pytest.fixture
def run_kernel(tmp_path):
    (tmp_path / "part.py").write_text(PART.format(2))
    (tmp_path / "kernel.py").write_text(KERNEL)

    def run(before="", **environment):
        environment = (
            os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"} | environment
        )
        done = subprocess.run(
            [sys.executable, tmp_path / "kernel.py", before], env=environment, capture_output=True, text=True
        )
        run.errors = done.stderr
        return done.stdout.strip() or done.stderr

    return run


def test_a_users_kernel_is_cached_until_a_file_that_it_imports_changes(run_kernel, tmp_path):
    with ThreadPoolExecutor(2) as pool:
        assert [each.split()[0] for each in pool.map(run_kernel, ["", ""])] == ["42", "42"]
    assert run_kernel() == "42 loaded"
    (tmp_path / "part.py").write_text(PART.format(3))
    assert run_kernel() == "63 compiled"


def test_one_processor_never_loads_the_code_of_another(run_kernel):
    assert [run_kernel(), run_kernel(NUMBA_CPU_NAME="generic"), run_kernel()] == [
        "42 compiled",
        "42 compiled",
        "42 loaded",
    ]


@pytest.mark.parametrize("kind", ["nbc", "nbi"])
def test_a_damaged_cache_is_renewed(run_kernel, tmp_path, kind):
    run_kernel()
    [path] = (tmp_path / "cache").rglob(f"*.{kind}")
    path.write_bytes(path.read_bytes()[:-100])
    assert [run_kernel(), run_kernel()] == ["42 compiled", "42 loaded"]


def test_a_cache_that_cannot_be_written_is_done_without(run_kernel, file):
    blocked = {name: str(file("not a folder", "__pycache__")) for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    assert [run_kernel(**blocked), run_kernel(**blocked)] == ["42 compiled"] * 2


def test_a_numba_without_our_private_option_still_compiles(run_kernel):
    lost = "mdvrp.engine.jit._WITHOUT_REFERENCE_COUNTS = {'_gone': False}; scaled._function.__module__ = 'mdvrp.own'"
    assert run_kernel(lost) == "42 compiled"
    assert "the search is slower" in run_kernel.errors


def test_a_missing_method_of_llvmlite_does_no_harm(run_kernel):
    lost = "import numba, llvmlite.binding as b; numba.njit(lambda: 0)(); del b.get_host_cpu_features"
    assert run_kernel(lost) == "42 compiled"


def test_the_rules_conda_environment_names_the_package_by_an_absolute_path():
    *_, pip = json.loads(_conda_environment())["dependencies"]
    assert pip == {"pip": [f"--constraint {ROOT.as_uri()}/requirements.lock", f"mdvrp[pyvrp] @ {ROOT.as_uri()}"]}
