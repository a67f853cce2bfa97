"""The wheel, used away from the checkout."""

import zipfile

import pytest
from helpers import ROOT, python

from mdvrp.workflow.environment import conda_variables
from mdvrp.workflow.template import PARTS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("install")]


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
        "-m",
        "snakemake",
        "table1",
        "--cores",
        "all",
        *tiny,
        NUMBA_DISABLE_JIT="1",
        **installed | {"cwd": tmp_path / "study"},
    )
    assert done.returncode == 0, done.stderr
    assert "p01" in (tmp_path / "study/results/tables/table1.md").read_text()


def test_the_wheel_has_every_file_of_the_package(site):
    assert files_in(ROOT / "src/mdvrp").items() <= files_in(site / "mdvrp").items()


def test_the_rules_conda_environment_names_the_package_by_an_absolute_path():
    assert conda_variables() == {"MDVRP_LOCK": f"{ROOT.as_uri()}/requirements.lock", "MDVRP_SOURCE": ROOT.as_uri()}
    assert all(f"${{{name}}}" in (ROOT / "workflow/envs/mdvrp.yaml").read_text() for name in conda_variables())
