"""Wall units, coefficients and Strouhal numbers, where the set-up is unlike any shipped case."""

import numpy as np
import pytest
from program import BOX, STEADY, TIGHT, wall

LAYER = {"Mesh/Cells": "2, 4", "Mesh/Periodic": "x", "Scheme/Degree": 2, "Flow/Viscosity": 0.5,
         "Time/Step": 0.5, "Time/End": 20, "Output/Average from": 19, **TIGHT}
FORCE = {"Flow/Body force": "4; 0"}


@pytest.mark.parametrize("settings, u_tau, distance, speed", [
    ({**FORCE, **wall("ymax", "slip")}, 2, lambda y: y, lambda d: 4 * d * (2 - d)),
    ({**FORCE, **wall("ymin", "slip")}, 2, lambda y: 1 - y, lambda d: 4 * d * (2 - d)),
    ({"Flow/Body force": "-8; 0"}, 2, lambda y: np.minimum(y, 1 - y), lambda d: 8 * d * (1 - d)),
    ({**wall("ymin", "velocity", "-3; 0"), **wall("ymax", "weak no slip", "5; 0")}, 2,
     lambda y: np.minimum(y, 1 - y), lambda d: 8 * d),
    ({"Dimension": 3, "Mesh/Cells": "4, 1, 2", "Mesh/Periodic": "y, z",
      "Flow/Body force": "-9.81; 0; 8"}, 2, lambda x: np.minimum(x, 1 - x),
     lambda d: 8 * d * (1 - d))], ids=["open", "upside down", "backwards", "Couette", "along z"])
def test_wall_units(run, settings, u_tau, distance, speed):
    result = run(BOX, {**LAYER, **settings}, 2)
    profiles = result.table("profiles")
    d = distance(next(iter(profiles.values())))
    assert result.summary["averages.friction_velocity"] == pytest.approx(u_tau, rel=1e-6)
    assert profiles["y_plus"] == pytest.approx(d * u_tau / 0.5, abs=1e-5)
    assert profiles["u_plus"] == pytest.approx(speed(d) / u_tau, abs=1e-5)


def test_walls_with_different_stresses_each_have_their_own_units(run):
    result = run(BOX, {**LAYER, "Flow/Body force": "5; 0", **wall("ymax", "velocity", "3; 0")})
    summary = result.summary
    assert summary["averages.friction_velocity"] is None
    assert summary["averages.lower_friction_velocity"] == pytest.approx(2)
    assert summary["averages.upper_friction_velocity"] == pytest.approx(1)
    assert result.table("profiles")["y_plus"][[1, -2]] == pytest.approx([0.5, 0.25])


@pytest.mark.parametrize("settings, reason", [
    ({"Mesh/Type": "cylinder", "Mesh/Cylinder/Cells around": 8, **FORCE}, "not friction alone"),
    ({"Mesh/Periodic": "", **wall("ymax", "velocity", "1; 0")}, "no periodic"),
    ({"Dimension": 3, "Mesh/Cells": "2, 2, 1", "Mesh/Periodic": "z",
      "Flow/Body force": "y; 0; 0"}, "not along"),
    ({"Flow/Body force": "sin(2*pi*t); 0", "Time/Step": 0.05, "Time/End": 4,
      "Output/Average from": 3}, "swings")], ids=str)
def test_no_friction_velocity_where_there_is_none(run, settings, reason):
    summary = run(BOX, {**LAYER, **settings}).summary
    assert summary["averages.friction_velocity"] is None
    assert reason in summary["averages.friction_velocity_reason"]


def shaken(run, force, **more):
    """A closed box of fluid at rest passes the body force on to its walls."""
    summary = run(BOX, {"Mesh/Cells": "2, 2", "Flow/Body force": force, "Time/Step": 0.02,
                        "Time/End": 12, "Output/Forces": "ymin", "Output/Reference length": 2,
                        "Output/Field interval": -1, **more}).summary
    return {key.removeprefix("forces.ymin."): value for key, value in summary.items()}


@pytest.mark.parametrize("lift", [
    "sin(2*pi*t)", "sin(2*pi*t) + 0.9*sin(6*pi*t)", "1e3 + sin(2*pi*t) + 0.8*cos(4*pi*t)",
    "(1 + 0.7*sin(2.1*t))*sin(2*pi*t) + 0.6*sin(17*t)"])
def test_the_strouhal_number_is_that_of_the_strongest_frequency(run, lift):
    assert shaken(run, f"0; {lift}")["strouhal"] == pytest.approx(2, rel=0.03)


@pytest.mark.parametrize("lift, reason", [
    ("1", "does not swing"), ("sin(t)", "two periods"), ("exp(-t/2)*sin(2*pi*t)", "dying away"),
    ("exp(t/2)*sin(2*pi*t)", "growing"), ("sin(100*t)", "few steps"), ("sin(t^3/6)", "no one")])
def test_no_strouhal_number_where_there_is_none(run, lift, reason):
    summary = shaken(run, f"0; {lift}")
    assert summary["strouhal"] is None and reason in summary["strouhal_reason"]


def test_a_side_force_along_z(run):
    summary = shaken(run, "0; 0; sin(2*pi*t)", **{
        "Dimension": 3, "Mesh/Cells": "1, 1, 2", "Output/Forces": "zmin",
        "Output/Reference area": 1})
    assert summary["forces.zmin.strouhal"] == pytest.approx(2, rel=1e-3)


def test_coefficients_of_a_flow_along_y(run):
    upward = {**STEADY, "Mesh/Periodic": "y", "Mesh/Cells": "4, 2", "Flow/Body force": "0; 3",
              "Flow/Viscosity": 1, "Output/Forces": "xmin"}
    assert run(BOX, upward).warns("Output/Drag direction", "(0, 1)")
    result = run(BOX, {**upward, "Output/Drag direction": "0, 2"})
    assert result.warnings == [] and result.summary["forces.xmin.mean_cd"] == pytest.approx(3)
    assert result.table("forces")["cd"] == pytest.approx(3)


def test_the_usual_area_suits_only_a_body_that_spans_the_mesh(run):
    small = {"Dimension": 3, "Mesh/Cells": "1, 1, 1"}
    assert run(BOX, {**small, "Output/Forces": "zmin"}, flags=["--check"]).warns("Reference area")
    assert run(BOX, {**small, "Output/Forces": "ymin"}, flags=["--check"]).warnings == []


def test_the_shear_on_a_weak_wall_adds_up_to_its_force(run):
    result = run(BOX, {**STEADY, **TIGHT, **FORCE, "Mesh/Cells": "2, 2", "Mesh/Periodic": "x",
                       "Boundaries/Default": "weak no slip", "Output/Surfaces": "ymin",
                       "Output/Forces": "ymin", "Flow/Viscosity": 1})
    assert result.table("surfaces")["shear_x"] == pytest.approx(2)
    assert result.table("forces")["fx"] == pytest.approx(2)


def test_the_summary_takes_the_scales_of_the_resumed_run(run):
    case = {**LAYER, **FORCE, "Output/Forces": "ymin", "Output/Average from": 15}
    directory = run(BOX, case).directory
    summary = run(BOX, {**case, "Time/End": 21, "Output/Reference velocity": 2}, 1, directory,
                  ["--resume"]).summary
    assert summary["forces.ymin.mean_drag"] == pytest.approx(2)
    assert summary["forces.ymin.mean_cd"] == pytest.approx(1)
