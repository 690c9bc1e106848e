"""The published models still run and fit in a process whose compiler is broken."""

import json
import os
import subprocess
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

from services.calibration.model_batch import ModelBatch
from tests.model_runs import trajectory
from tools.harness import ROOT, ZANCUDO

NO_LLVMLITE = "import sys; sys.modules['llvmlite'] = None"
# The cause that the warning must name, and what brings it about when Python starts.
FAULTS = {
    "llvmlite": NO_LLVMLITE,
    "_nrt": "from numba.core import cpu; del cpu._options_mixin._nrt",
    "NUMBA_DISABLE_JIT": "import os; os.environ['NUMBA_DISABLE_JIT'] = '1'",
    "executable memory": (
        "import llvmlite.binding as llvm\n"
        "def forbid(): raise PermissionError('cannot allocate executable memory')\n"
        "llvm.check_jit_execution = forbid"
    ),
}


def with_fault(fault, folder, *arguments):
    """The command's JSON, and its warnings."""
    (folder / "sitecustomize.py").write_text(fault)
    paths = {"PYTHONPATH": str(folder), "NUMBA_CACHE_DIR": str(folder)}
    done = subprocess.run(
        [*ZANCUDO, *arguments, "--json"],
        cwd=ROOT,
        env=os.environ | paths,
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), [line for line in done.stderr.splitlines() if "SciPy" in line]


@pytest.mark.parametrize("cause", FAULTS)
def test_a_model_runs_with_one_warning_that_names_the_cause(cause, tmp_path, zancudo):
    found, (warning,) = with_fault(FAULTS[cause], tmp_path, "model", "run", "bello")
    expected = json.loads(zancudo("model", "run", "bello", "--json").stdout)

    assert cause in warning
    assert found["output"] == pytest.approx(expected["output"], rel=1e-7)
    assert found["r0"] == expected["r0"]
    assert len(found["equilibria"]) == len(expected["equilibria"])


@pytest.mark.parametrize("engine_name", ["sqlite"])
def test_a_fit_recovers_its_rates(empty_store, tmp_path):
    truth = {"beta": 1.5e-4, "gamma": 0.8}
    cases = trajectory("sir", np.arange(30.0), **truth).output.round()
    series = tmp_path / "cases.csv"
    series.write_text("week,cases\n" + "".join(f"{k},{n:.0f}\n" for k, n in enumerate(cases)))
    options = ["--data", series, "--free", "beta,gamma", "--starts", "2"]

    found, (warning,) = with_fault(NO_LLVMLITE, tmp_path, "fit", "sir", *options)

    assert "llvmlite" in warning
    assert found["parameters"] == pytest.approx(truth, rel=0.01)


def test_a_fits_new_helper_process_obeys_the_setting(monkeypatch):
    batch, rows = ModelBatch("si", {}, ["beta"], np.arange(20.0)), np.array([[0.01], [0.02]])
    compiled, _solved = batch(rows)
    monkeypatch.setenv("ZANCUDO_SOLVER", "scipy")
    with ProcessPoolExecutor(1, get_context("spawn")) as helper:
        theirs, _solved = helper.submit(batch, rows).result()

    np.testing.assert_array_equal(theirs, batch(rows)[0])
    assert 0 < np.abs(theirs / compiled - 1).max() < 1e-5
