"""The compile cache."""

import os
import runpy
import subprocess
import sys
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
import pytest
from numba.core.itanium_mangler import mangle_type

from mdvrp.engine import jit
from mdvrp.engine.references import Reference

pytestmark = pytest.mark.slow
Routes = namedtuple("Routes", "records")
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


def test_a_zeroed_block_of_machine_code_is_compiled_again(run_kernel, tmp_path):
    run_kernel()
    [path] = (tmp_path / "cache").rglob("*.nbc")
    start = (code := path.read_bytes()).index(b"\x7fELF") + 64
    path.write_bytes(code[:start] + bytes(512) + code[start + 512 :])
    assert [run_kernel(), run_kernel()] == ["42 compiled", "42 loaded"]


def test_a_cache_that_cannot_be_written_is_reported_and_done_without(run_kernel, file):
    blocked = {name: str(file("not a folder", "__pycache__")) for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    assert [run_kernel(**blocked), run_kernel(**blocked)] == ["42 compiled"] * 2
    assert "Compiled code cannot be stored" in run_kernel.errors


def test_a_full_disk_is_reported_and_the_kernel_still_runs(run_kernel):
    full = "import resource, signal; signal.signal(signal.SIGXFSZ, signal.SIG_IGN); "
    assert run_kernel(full + "resource.setrlimit(resource.RLIMIT_FSIZE, (10, 10))") == "42 compiled"
    assert "Compiled code cannot be stored" in run_kernel.errors


def test_a_mistake_in_a_kernel_is_raised(run_kernel, tmp_path):
    (tmp_path / "part.py").write_text(PART.format("undefined_name"))
    assert "name 'undefined_name' is not defined" in run_kernel()


def test_references_to_one_class_with_two_layouts_have_two_names():
    """With one name, a cached kernel could call another kernel's code for the other layout, and crash."""
    plain, with_rules = (
        numba.typeof(Routes(np.zeros(1, fields))) for fields in ([("load", float)], [("load", float), ("time", float)])
    )
    assert mangle_type(Reference(plain)) != mangle_type(Reference(with_rules))


def test_a_kernels_name_covers_the_packages_source_but_no_library_installed_beside_it(tmp_path, monkeypatch):
    kernel, part, library = (tmp_path / name for name in ("ours/solver/kernel.py", "ours/part.py", "library.py"))
    kernel.parent.mkdir(parents=True)
    kernel.write_text("def work():\n    import library, ours.part\n")
    monkeypatch.setattr(jit, "PACKAGE", part.parent)
    work = runpy.run_path(str(kernel))["work"]

    def name_with(in_part, in_library):
        part.write_text(in_part)
        library.write_text(in_library)
        return jit._keyed(work, ()).__qualname__

    assert name_with("a = 1", "b = 1") == name_with("a = 1", "b = 2") != name_with("a = 2", "b = 2")
