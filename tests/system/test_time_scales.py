"""The step and the test for steadiness see all that evolves, and say when they cannot follow."""

import numpy as np
import pytest
from program import BOX, wall
from test_bodies import last
from test_vessels import windkessel

INERTIAL = {"Mesh/Upper corner": "1000, 1000", "Mesh/Cells": "2, 2", "Mesh/Periodic": "x, y",
            "Boundaries/Default": "", "Flow/Rotation": 1, "Flow/Initial velocity": "1; 0",
            "Output/Probes": "500, 500"}
FILLING = {"Mesh/Cells": "2, 2", "Scheme/Degree": 2, "Flow/Viscosity": 0.1,
           **wall("xmin", "flow rate", 0.01), **windkessel("xmax", 0, 1e-3, 1e4),
           "Output/Fluxes": "xmax"}
LAYER = {"Mesh/Cells": "1, 8", "Mesh/Periodic": "x", "Scheme/Degree": 3,
         "Output/Probes": "0.5, 0.5"}
VORTEX = {"Mesh/Upper corner": "2*pi, 2*pi", "Mesh/Periodic": "x, y", "Boundaries/Default": "",
          "Mesh/Cells": "16, 16", "Flow/Initial velocity": "sin(x)*cos(y); -cos(x)*sin(y)"}
ADAPTED = {"Time/Courant number": 0.5}


@pytest.mark.parametrize("first_step", [0.02, 1])
def test_an_adapted_step_follows_the_rotation(run, first_step):
    """Ten periods, each within half a degree."""
    result = run(BOX, {**INERTIAL, **ADAPTED, "Time/Step": first_step, "Time/End": 30})
    assert [*last(result, "probes", "u"), *last(result, "probes", "v")] == pytest.approx(
        [np.cos(60), -np.sin(60)], abs=10 * np.radians(0.5))
    assert result.warnings == []


@pytest.mark.parametrize("settings, column", [
    ({"Flow/Viscosity": 1, "Flow/Initial velocity": "1e-6*sin(pi*y); 0"}, "u"),
    ({"Scalars/T/Diffusivity": 1, "Scalars/T/Initial value": "1e-6*sin(pi*y)",
      "Scalars/T/ymin/Type": "value", "Scalars/T/ymax/Type": "value"}, "T")], ids=str)
def test_an_adapted_step_follows_a_decay(run, settings, column):
    result = run(BOX, {**LAYER, **ADAPTED, **settings, "Time/Step": 1e-3, "Time/End": 0.5,
                       "Time/Largest step": 0.5})
    assert last(result, "probes", column) == pytest.approx(1e-6 * np.exp(-np.pi**2 / 2), rel=0.01)
    assert result.warnings == []


def test_an_adapted_step_follows_a_windkessel_and_resumes_alike(run):
    case = {**FILLING, **ADAPTED, "Time/Courant number": 100, "Time/Step": 0.1, "Time/End": 40,
            "Time/Largest step": 40, "Solver/Tolerance": 1e-10, "Output/Checkpoint interval": 40}
    whole = run(BOX, case)
    fluxes = whole.table("fluxes")
    assert fluxes["mean_pressure"] == pytest.approx(100 * (1 - np.exp(-fluxes["time"] / 10)),
                                                    abs=0.1)
    (whole.directory / "checkpoint-previous.vms").replace(whole.directory / "checkpoint.vms")
    resumed = run(BOX, case, 2, whole.directory, ["--resume"])
    assert resumed.table("fluxes")["time"] == pytest.approx(fluxes["time"], rel=1e-5)


def test_an_adapted_step_meets_a_pulse_as_long_as_the_first_step(run):
    result = run(BOX, {"Mesh/Cells": "2, 2", **ADAPTED, "Time/Step": 1, "Time/End": 100,
                       "Scalars/T/Source": "50.3 < t < 51.3"})
    # The steps at its two edges are a fiftieth of it.
    assert result.summary["final.T_mean"] == pytest.approx(1, abs=2 / 50)


@pytest.mark.parametrize("case", [{**VORTEX, "Time/End": 0.5},
                                  {**wall("ymax", "velocity", "1; 0"), "Time/End": 5}], ids=str)
def test_the_error_bound_does_not_chase_the_error_of_a_coarse_mesh(run, case):
    """tau holds the step, so every shorter step would seem to have a larger error."""
    result = run(BOX, {**case, "Time/Courant number": 1})
    assert result.table("history")["dt"].min() > 0.005 and result.warnings == []


def test_a_flow_is_not_steady_while_a_windkessel_fills(run):
    result = run(BOX, {**FILLING, "Time/Step": 0.5, "Time/End": 500, "Time/Steady tolerance": 1e-5})
    assert last(result, "fluxes", "mean_pressure") == pytest.approx(100, rel=1e-5)
    assert result.summary["time"] < 200 and result.warnings == []


@pytest.mark.parametrize("settings, name", [
    ({"Flow/Viscosity": 1e-6, "Flow/Initial velocity": "sin(pi*y); 0"}, "the velocity"),
    ({"Scalars/T/Diffusivity": 1e-6, "Scalars/T/Initial value": "cos(pi*y)"}, "'T'")], ids=str)
def test_a_slow_decay_is_not_passed_off_as_steady(run, settings, name):
    assert run(BOX, {**LAYER, **settings, "Time/Step": 10, "Time/End": 1e6,
                     "Time/Steady tolerance": 1e-4}).warns(name, "still changing")


def test_a_tolerance_that_is_never_met(run):
    assert run(BOX, {**FILLING, "Time/Step": 0.1, "Time/Steady tolerance": 1e-5}).warns(
        "Time/Steady tolerance", "not met")


@pytest.mark.parametrize("settings, words", [
    ({**INERTIAL, "Time/Step": 1, "Time/End": 10}, ["Time/Step", "Flow/Rotation"]),
    ({**INERTIAL, "Time/Step": 0.125, "Time/End": 60}, ["Time/Step", "period 3.", "damps"]),
    ({**LAYER, "Flow/Viscosity": 1, "Flow/Initial velocity": "sin(pi*y); 0", "Time/Step": 0.1,
      "Time/End": 2}, ["Time/Step", "the velocity changes faster"]),
    ({"Scalars/T/Source": "0.502 < t < 0.503"}, ["Source", "within a few steps"])], ids=str)
def test_a_fixed_step_that_cannot_follow(run, settings, words):
    assert run(BOX, settings).warns(*words)


def test_steps_so_short_that_the_stabilisation_brakes_the_flow(run):
    case = {**VORTEX, "Flow/Viscosity": 1, "Time/Step": 1e-3, "Time/End": 0.5}
    assert run(BOX, case).warns("Time/Step", "Fine scales = dynamic")
    cured = run(BOX, {**case, "Scheme/Fine scales": "dynamic"})
    # At 16 nodes a wave, the amplitude and the rate each err by (k h)^2 / 6 in each direction.
    assert cured.summary["final.kinetic_energy"] == pytest.approx(np.pi**2 * np.exp(-2), rel=0.2)
    assert cured.warnings == []


def test_a_wake_below_its_onset(run):
    """Shedding sets in at Re 46.7 (Sipp and Lebedev, 2007), so at 45 a push dies away."""
    case = {"Mesh/Type": "cylinder", "Mesh/Lower corner": "-25, -25", "Mesh/Upper corner": "35, 25",
            "Mesh/Cylinder/Centre": "0, 0", "Mesh/Cylinder/Diameter": 1,
            "Mesh/Cylinder/Cells around": 24, "Scheme/Degree": 2, "Flow/Viscosity": 1 / 45,
            "Flow/Initial velocity": "1; 0.1*exp(-(x - 1.5)^2 - y^2)", "Boundaries/Default": "slip",
            **wall("cylinder", "no slip"), **wall("xmin", "velocity", "1; 0"),
            **wall("xmax", "outflow"), "Output/Forces": "cylinder", "Time/Step": 0.25,
            "Time/End": 150}
    assert run(BOX, case).warns("Time/Step", "extrapolation", "nonlinear")
    cured = run(BOX, {**case, "Scheme/Formulation": "nonlinear"})
    earlier, later = np.ptp(cured.table("forces")["cl"][-200:].reshape(2, 100), axis=1)
    assert later < earlier and cured.warnings == []
