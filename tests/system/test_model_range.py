"""A run outside the range of its model or its mesh says so, and one inside it does not."""

import numpy as np
import pytest
from program import BOX, STEADY, wall
from test_bodies import body, last

# Water between plates 25 mm apart, at 1 m/s.
DUCT = {"Mesh/Upper corner": "1, 0.025", "Mesh/Cells": "40, 10", "Flow/Viscosity": 1e-6,
        "Flow/Density": 998, **wall("xmin", "flow rate", 0.025), **wall("xmax", "outflow")}
FLAT = {"Boundaries/xmin/Profile": "flat"}
MODELLED = {"Boundaries/Default": "wall function"}
FILTER = {"Mesh/Upper corner": "0.5, 0.1", "Mesh/Cells": "50, 4", "Flow/Viscosity": 1.5e-5,
          "Boundaries/Default": "slip", **wall("xmin", "velocity", "1; 0"), **STEADY,
          **wall("xmax", "outflow"), "Output/Fluxes": "xmin",
          "Flow/Body force": "if(x0 < x < x0 + L, -100/L, 0); 0"}
CHECK = ["--check"]


@pytest.mark.parametrize("viscosity, speed", [(1e-6, 1 / 0.9), (1e-4, 1.5 / 0.99)])
def test_beside_a_wall_function_a_developed_profile_follows_its_reynolds_number(run, viscosity,
                                                                                speed):
    """Ten linear cells carry 90% of a flat profile, and 99% of a parabola."""
    result = run(BOX, {**DUCT, **MODELLED, "Flow/Viscosity": viscosity, "Time/End": 0.01,
                       "Output/Probes": "0, 0.0125"})
    assert last(result, "probes", "u") == pytest.approx(speed)


@pytest.mark.parametrize("settings, words", [
    ({}, ["xmin", "laminar", "Profile = flat"]),
    ({**FLAT, **STEADY}, ["Time/Steady", "turbulent"]),
    ({**FLAT, **STEADY, **MODELLED}, ["Time/Steady", "wall function"]),
    ({**FLAT, "Time/End": 0.2}, ["too coarse", "y+"])], ids=str)
def test_a_turbulent_duct_is_not_passed_off_as_laminar(run, settings, words):
    assert run(BOX, {**DUCT, **settings}, flags=[] if settings else CHECK).warns(*words)


def test_a_laminar_layer_at_a_high_reynolds_number_is_in_range(run):
    """Blasius's friction, from about his profile a little behind the leading edge."""
    result = run(BOX, {**STEADY, "Mesh/Upper corner": "1, 0.2", "Mesh/Cells": "32, 32",
                       "Mesh/Grading": "cosine", "Flow/Viscosity": 1e-5, "Scheme/Degree": 2,
                       "Mesh/Lower corner": "0.02, 0", **wall("xmax", "outflow"),
                       **wall("xmin", "velocity", "tanh(0.37*y*sqrt(1e5/x)); 0"),
                       **wall("ymax", "outflow"), "Output/Surfaces": "ymin"})
    surface = result.table("surfaces")
    middle = abs(surface["x"] - 0.6) < 0.2
    assert surface["cf"][middle] == pytest.approx(0.664 / np.sqrt(1e5 * surface["x"][middle]), 0.05)
    assert result.warnings == []


def test_a_cavity_on_far_too_few_cells(run):
    assert run("cavity/steady", {"N": 8}).warns("far too coarse")


def test_a_turbulent_pipe_in_cells_as_long_as_it_is_wide(run):
    assert run("vessels/pipe", {
        "Mesh/Scale": 0.05, "Mesh/Refinements": 0, "Flow/Viscosity": 1e-6, "Time/Steady": "false",
        "Mesh/File": run.write("pipe.geo", (BOX.parents[2] / "meshes/pipe.geo").read_text().replace(
            "Extrude{2,", "Extrude{10,").replace("Layers{2}", "Layers{10}").replace(
                "1.9, -1, -1, 2.1", "9.9, -1, -1, 10.1")),
        "Boundaries/inlet/Value": np.pi * 0.05**2 / 4, "Boundaries/wall/Type": "wall function",
        "Boundaries/outlet/Type": "outflow", "Scheme/Formulation": "conservative",
        "Flow/Initial velocity": "1; 0; 0", "Time/Step": 0.01, "Time/End": 0.2,
        "Output/Lines": "", "Output/Surfaces": ""}).warns("far too coarse", "along the flow")


def test_a_blow_up_is_a_failure(run):
    """Nothing bounds the energy that noise draws in through a traction."""
    result = run.attempt(BOX, {**wall("xmin", "traction"), **wall("xmax", "traction"),
                               "Flow/Viscosity": 1e-4, "Flow/Initial velocity": "1; 0",
                               "Flow/Initial noise": 0.3, "Time/Step": 0.05, "Time/End": 3}, 2)
    assert result.says(3, "blown up") and result.summary["status"] == "failed"


@pytest.mark.parametrize("start, length", [(0.2, 0.025), (0.2035, 0.003), (0.2047, 0.0005)])
def test_a_force_that_a_cell_cannot_resolve(run, start, length):
    assert run(BOX, {**FILTER, "x0": start, "L": length}, 2, flags=CHECK).warns(
        "Flow/Body force", "inside the cell at (0.2")


def test_a_force_with_its_edges_on_faces_is_exact(run):
    result = run(BOX, {**FILTER, "x0": 0.2, "L": 0.02})
    assert last(result, "fluxes", "mean_pressure") == pytest.approx(100, rel=1e-4)
    assert result.warnings == []


def test_a_source_that_a_cell_cannot_resolve(run):
    assert run(BOX, {"Scalars/T/Source": "(0.51 < x < 0.52)*t"}, flags=CHECK).warns(
        "T/Source", "inside the cell")


def test_a_scalar_outside_its_bounds(run):
    assert run("heat/front", {"Scalars/dye/Capture fronts": "false", "N": 16}).warns(
        "Scalars/dye", "its data keep it", "Capture fronts")


def test_a_value_yields_where_fluid_leaves_and_the_fluxes_still_balance(run):
    """The age of a fluid that leaves through its inlet is the time since the start."""
    result = run(BOX, {"Boundaries/Default": "slip", **wall("xmin", "flow rate", -1),
                       **wall("xmax", "pressure"), "Flow/Initial velocity": "-1; 0",
                       "Mesh/Cells": "16, 2", "Scalars/age/Diffusivity": 1e-5,
                       "Scalars/age/Source": 1, "Scalars/age/xmin/Type": "value",
                       "Time/End": 0.04, "Output/Fluxes": "xmin, xmax", "Solver/Tolerance": 1e-10},
                 2)
    history = result.table("history")
    assert history["age_max"] == pytest.approx(history["time"], rel=0.01)
    gain = np.array([0.5, -2, 1.5]) @ history["age_mean"][-3:] / 0.01
    leaving = last(result, "fluxes", "age_diffusive") + last(result, "fluxes", "age_advective")
    assert gain + leaving.sum() == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize("pressure, words", [("0", None), ("2*(y^2 + z^2)", "hardly turns")])
def test_a_straight_stream_in_a_turning_frame_needs_no_centrifugal_pressure(run, pressure, words):
    stream = "1; 2*z; -2*y"
    result = run(BOX, {
        "Dimension": 3, "Mesh/Lower corner": "0, -1, -1", "Mesh/Cells": "2, 3, 3", **STEADY,
        "Scheme/Degree": 2, "Flow/Viscosity": 0.05, "Flow/Rotation": "2, 0, 0",
        "Flow/Exact velocity": stream, **wall("xmax", "pressure", pressure),
        **{key: value for side in ("xmin", "ymin", "ymax", "zmin", "zmax")
           for key, value in wall(side, "velocity", stream).items()}})
    assert result.warns("'xmax'", words) if words else (
        result.warnings == [] and result.summary["final.velocity_error_l2"] < 1e-4)


def test_a_body_that_is_given_the_velocity_of_a_motion(run):
    case = body("disc", "(x - 0.5)^2 + (y - 0.5)^2 - 0.04")
    assert run(BOX, {**case, **wall("disc", "velocity", "sin(t)*(t > 0.2); 0")}, flags=CHECK).warns(
        "disc/Value", "blows and sucks", "frame")
    assert run(BOX, {**case, **wall("disc", "velocity", "0.5 - y; x - 0.5")},
               flags=CHECK).warnings == []


def test_no_expression_depends_on_a_scalar(run):
    case = {"Scalars/A/Source": "-0.5*A"}
    assert run.attempt(BOX, case, flags=CHECK).says(2, "A/Source", "one of the Scalars")
    assert run(BOX, {**case, "A": 1}, flags=CHECK).warns("A/Source", "not the scalar")
