"""Forces and boundary values that depend on time."""

import numpy as np
import pytest
from program import BOX, wall

LAYER = {"Mesh/Cells": "2, 16", "Mesh/Periodic": "x", "Flow/Viscosity": 0.05, "Scheme/Degree": 2,
         "Output/Probes": "0.5, 0.5"}
ADAPTED = {"Time/Courant number": 0.5, "Time/End": 20}


@pytest.mark.parametrize("forcing, ranks", [
    ({"Flow/Body force": "cos(2*pi*t); -9.81"}, 1),
    ({"Flow/Body force": "cos(2*pi*t); -9.81*y", "Time/Step": 0.5}, 2),
    ({"Mesh/Periodic": "", **wall("xmin", "pressure", "1e5 + cos(2*pi*t)"),
      **wall("xmax", "pressure", "1e5")}, 1)], ids=str)
def test_an_adapted_step_follows_a_swinging_force(run, forcing, ranks):
    result = run(BOX, {**LAYER, **ADAPTED, "Time/End": 10, **forcing}, ranks)
    probes = result.table("probes")
    exact = abs(1 - 1 / np.cosh(np.sqrt(2j * np.pi / 0.05) / 2)) / (2 * np.pi)
    assert np.ptp(probes["u"][probes["time"] > 8]) / 2 == pytest.approx(exact, rel=0.01)
    assert result.summary["steps"] < 1200 and result.warnings == []


def test_an_adapted_step_does_not_leap_over_a_push(run):
    result = run(BOX, {**LAYER, **ADAPTED, "Mesh/Cells": "1, 2", "Boundaries/Default": "slip",
                       "Flow/Body force": "0.01*(12 < t < 12.4); 0"})
    assert result.table("probes")["u"][-1] == pytest.approx(0.004, rel=0.01)
    assert result.summary["steps"] < 400


@pytest.mark.parametrize("lid, still_after", [
    ("if(t < 1, t^4, 1)", 1), ("t > 0.5", 0.5), ("if(30 < t < 31, 2, 1)", 31),
    ("1 - exp(-t)", 13)])
def test_a_flow_is_not_steady_while_its_data_will_change(run, lid, still_after):
    result = run(BOX, {**LAYER, "Mesh/Cells": "1, 2", "Flow/Viscosity": 1, "Time/Step": 0.02,
                       "Time/End": 1e4, "Time/Steady tolerance": 1e-4, "Output/Forces": "ymin",
                       **wall("ymax", "velocity", f"{lid}; 0")})
    assert still_after < result.summary["time"] < still_after + 2 and result.warnings == []
    assert result.table("probes")["u"][-1] == pytest.approx(0.5, abs=1e-4)
    assert result.summary["forces.ymin.mean_drag"] == pytest.approx(1, abs=1e-4)


def test_a_slow_flow_is_not_passed_off_as_steady(run):
    assert run(BOX, {**LAYER, "Flow/Body force": "1e-6; 0", "Time/Steady tolerance": 1e-4}).warns(
        "Time/Steady tolerance", "still changing")
