"""The conservative scheme, and the fade of the extrapolation."""

import numpy as np
import pytest
from program import BOX, STEADY, TEXTBOOK, TIGHT

CONSERVATIVE = {"Scheme/Formulation": "conservative"}

ROUGH = "decay/momentum"
SOLID = {"Dimension": 3, "Mesh/Cells": "3, 3, 3", "Mesh/Periodic": "x, y, z",
         "Flow/Initial velocity": "1 + sin(2*pi*y); sin(2*pi*z); sin(2*pi*x)"}


def momentum_error(result):
    """The first three steps' force brings the noise's mean to the flow rate."""
    history = result.table("history")
    return max(np.abs(history["bulk_velocity"] - 1).max(),
               np.abs(history["driving_force"][3:] * history["dt"][3:]).max())


@pytest.mark.parametrize("extra, ranks", [
    ({"Scheme/Convection form": 0}, 1), ({"Scheme/Convection form": 1, "Scheme/Degree": 2}, 1),
    ({**SOLID, "Scheme/Degree": 3}, 2), ({**SOLID, **TEXTBOOK, "Mesh/Grading": "tanh 1"}, 1),
    ({"Time/Courant number": 0.7, "Time/Step": 1e-3, "Scheme/Degree": 4}, 1),
    ({"Time/Step": 0.4, "Time/End": 4}, 1), ({"Scheme/Extrapolation order": 1}, 1),
    ({"Refinement/Interval": 3, "Refinement/Coarsen fraction": 0}, 3)], ids=str)
def test_momentum_is_kept(run, extra, ranks):
    assert momentum_error(run(ROUGH, {**CONSERVATIVE, **extra}, ranks)) < 1e-9


def test_oseen_loses_it_until_the_run_is_resumed_as_conservative(run):
    first = run(ROUGH)
    assert momentum_error(first) > 1e-4
    history = run(ROUGH, {**CONSERVATIVE, "Time/End": 0.4}, 2, first.directory, ["--resume"]
                  ).table("history")
    assert history["bulk_velocity"][11:] == pytest.approx(1, abs=1e-9)


def drifting_vortices(run, degree, cells, step, end):
    """The error of Taylor and Green's vortices in a stream."""
    velocity = "1 + sin(x - t)*cos(y)*exp(-0.2*t); -cos(x - t)*sin(y)*exp(-0.2*t)"
    return run(BOX, {
        **CONSERVATIVE, "Solver/Tolerance": 1e-9, "Mesh/Upper corner": "2*pi, 2*pi",
        "Mesh/Periodic": "x, y", "Mesh/Cells": f"{cells}, {cells}", "Scheme/Degree": degree,
        "Flow/Viscosity": 0.1, "Flow/Initial velocity": velocity, "Flow/Exact velocity": velocity,
        "Time/Step": step, "Time/End": end}).summary["final.velocity_error_l2"]


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_order_two_in_time_at_large_courant_numbers(run, degree):
    errors = [drifting_vortices(run, degree, 48 // degree, step, 2) for step in (0.25, 0.125)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize("degree", [1, 2, 3, 4])
def test_optimal_order_in_space(run, degree):
    coarse = {1: 12, 2: 8, 3: 4, 4: 3}[degree]
    errors = [drifting_vortices(run, degree, n, 4e-3, 0.2) for n in (coarse, 2 * coarse)]
    assert np.log2(errors[0] / errors[1]) > degree + 0.8


def test_a_steady_solve_has_the_nonlinear_form_with_the_light_tau(run):
    def energy(settings):
        return run("cavity/steady", {"N": 8, "Re": 100, **TIGHT, **STEADY, **settings}
                   ).summary["final.kinetic_energy"]

    nonlinear = energy({"Scheme/Formulation": "nonlinear"})
    assert energy({**CONSERVATIVE, "Scheme/Tau factors": "1, 1, 1"}) == pytest.approx(nonlinear)
    assert energy(CONSERVATIVE) != pytest.approx(nonlinear, rel=1e-3)


def test_fading_lets_a_cavity_settle_at_large_steps(run):
    def last_change(settings):
        u = run("cavity/cavity", {"N": 24, "Re": 3000, "Time/Step": 1, "Time/End": 300,
                                  "Output/Probes": "0.05, 0.99", **settings}).table("probes")["u"]
        return np.abs(np.diff(u[-10:])).max()

    assert last_change({}) > 1e-2
    assert last_change({"Scheme/Fade extrapolation": "true"}) < 1e-4
    assert last_change(CONSERVATIVE) < 1e-4


@pytest.mark.parametrize("factors", ["1, 2", "0.1, 1, 1", "1, 0, 1", "1, 1, -1"])
def test_wrong_tau_factors_are_refused(run, factors):
    assert run.attempt(BOX, {"Scheme/Tau factors": factors}).says(2, "Scheme/Tau factors")


def test_an_impulsive_start_into_a_slipping_wall_with_thin_cells(run):
    def start(formulation):
        return run("airfoil/wall-function", {
            "Scheme/Formulation": formulation, "Time/End": 0.01, "Output/Average from": "",
            "Solver/Preconditioner": "two-level", "Solver/Maximum iterations": 100}
        ).table("history")

    conservative, oseen = start("conservative"), start("oseen")
    assert conservative["courant"][:2] == pytest.approx(oseen["courant"][:2], rel=0.3)
