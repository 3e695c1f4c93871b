"""The two examples of doc/architecture.md, each added to the program as one file."""

import numpy as np
import pytest
from program import BOX, ROOT, STEADY, TEXTBOOK, TIGHT, built, wall

CHANNEL = {"Mesh/Periodic": "x", "Mesh/Cells": "2, 4", "Flow/Viscosity": 0.5, "Scheme/Degree": 2}


@pytest.fixture(autouse=True)
def with_examples(monkeypatch):
    monkeypatch.setenv("STEP_VMS", str(built("step-vms-examples")))


def test_the_page_shows_the_files_that_are_built():
    page = (ROOT / "doc/architecture.md").read_text()
    for name in ("navier_slip.cc", "peak_speed.cc"):
        assert (ROOT / "tests/examples" / name).read_text() in page


@pytest.mark.parametrize("extra, ranks", [({}, 1), (TEXTBOOK, 2)], ids=str)
def test_navier_slip(run, extra, ranks):
    slip = {**wall("ymin", "navier slip"), "Boundaries/ymin/Slip length": 0.25}
    result = run(BOX, {**CHANNEL, **STEADY, **TIGHT, **slip, **extra,
                       **wall("ymax", "velocity", "5; 0"), "Flow/Exact velocity": "1 + 4*y; 0",
                       "Output/Forces": "ymin"}, ranks)
    assert result.summary["final.velocity_error_l2"] < 1e-9 and result.warnings == []
    assert result.table("forces")["fx"] == pytest.approx(2)
    assert run(BOX, {**slip, **wall("ymin", "slip")}, flags=["--check"]).warns("navier slip")


def test_peak_speed_survives_a_restart_and_new_meshes(run):
    # A plug flow with u = sin t.
    case = {**CHANNEL, "Boundaries/Default": "slip", "Flow/Body force": "cos(t); 0",
            "Time/Step": 0.05, "Output/Peak speed": "true", "Refinement/Interval": 20,
            "Output/Checkpoint interval": 45}
    directory = run(BOX, {**case, "Time/End": 2.5}).directory
    (directory / "checkpoint.vms").unlink()
    peaks = run(BOX, {**case, "Time/End": 3}, 2, directory, ["--resume"]).table("peak")
    assert list(peaks["step"]) == list(range(1, 61))
    assert peaks["peak_speed"] == pytest.approx(np.sin(np.minimum(peaks["time"], np.pi / 2)),
                                                abs=2e-3)
    run(BOX, {**CHANNEL, "Time/End": 0}, directory=directory)
    assert (directory / "previous-1/peak.csv").exists()
