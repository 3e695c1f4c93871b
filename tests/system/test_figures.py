"""Columns and entries that no benchmark depends on, each on a flow where the value is plain."""

import numpy as np
import pytest
from program import BOX, STEADY, TIGHT, wall
from vms_tools.fields import read_last_fields

SIDES = ("xmin", "xmax", "ymin", "ymax")


def given(velocity):
    return {key: value for side in SIDES for key, value in wall(side, "velocity", velocity).items()}


def test_coefficients_take_all_their_scales(run):
    result = run("poiseuille/poiseuille", {
        "Output/Forces": "ymax", "Output/Surfaces": "ymax", "Output/Reference velocity": 2,
        "Output/Reference length": 5, "Output/Reference area": 3, "Output/Reference pressure": 7,
        "Output/Moment centre": "0, 0.5"})
    forces, surface = result.table("forces"), result.table("surfaces")
    # The wall bears a shear of 0.04, and the pressure 0.08 (2 - x), less the reference.
    moment = 0.08 * 4 / 3 - 0.5 * 0.08 - 7 * 2
    assert [forces[name][0] for name in ("cd", "cl", "cm")] == pytest.approx(
        [0.08 / 6, (0.16 - 7 * 2) / 6, moment / 30], rel=1e-5)
    assert surface["cp"] == pytest.approx((0.08 * (2 - surface["x"]) - 7) / 2)
    assert surface["cf"] == pytest.approx(0.02)


@pytest.mark.parametrize("degree", [1, 2])
def test_the_courant_number_counts_nodes(run, degree):
    history = run(BOX, {"Mesh/Cells": "4, 5", "Mesh/Periodic": "x, y", "Scheme/Degree": degree,
                        "Flow/Initial velocity": "3; 0", "Time/End": 0.01}).table("history")
    assert history["courant"] == pytest.approx(3 * 0.01 * 4 * degree)


@pytest.mark.parametrize("velocity, q", [("-y; x", 1), ("x; -y", -1)])
def test_q_is_positive_in_a_vortex_and_negative_in_a_strain(run, velocity, q):
    result = run(BOX, {**STEADY, **given(velocity), "Mesh/Cells": "2, 2", "Scheme/Degree": 2})
    assert read_last_fields(result.directory).values["q_criterion"] == pytest.approx(q, rel=1e-4)


def test_the_later_velocity_wins_a_corner_and_the_pressure_point_is_zero(run):
    walls = [wall("xmin", "velocity", "0; 1e-9"), wall("ymax", "velocity", "2e-9; 0")]
    for order, corner in ((walls, [2e-9, 0]), (walls[::-1], [0, 1e-9])):
        probes = run(BOX, {**order[0], **order[1], **wall("xmax", "outflow"), **STEADY,
                           "Output/Probes": "0, 1"}).table("probes")
        assert [probes["u"][0], probes["v"][0]] == pytest.approx(corner, abs=1e-15)
    probes = run(BOX, {**wall("ymax", "velocity", "1; 0"), **STEADY,
                       "Output/Probes": "0.3, 0.9; 0, 0",
                       "Flow/Pressure reference point": "0.3, 0.9"}).table("probes")
    assert abs(probes["p"][0]) < 1e-12 < 1e-3 < abs(probes["p"][1])


def test_first_order_extrapolation_lags_by_a_step(run):
    """A stream of speed t carries a wave. With a lagging, it falls behind by dt t."""
    def shift(order):
        v = run(BOX, {"Mesh/Cells": "16, 1", "Scheme/Degree": 2, "Mesh/Periodic": "x, y",
                      "Flow/Viscosity": 1e-9, "Flow/Initial velocity": "0; sin(2*pi*x)",
                      "Flow/Body force": "1; 0", "Time/End": 0.5, "Output/Probes": "0, 0; 0.25, 0",
                      "Scheme/Extrapolation order": order}).table("probes")["v"]
        return np.arctan2(-v[-2], v[-1]) / (2 * np.pi)

    assert shift(2) == pytest.approx(0.125, abs=3e-4)
    assert shift(1) == pytest.approx(0.125 - 0.005, abs=3e-4)


def test_weak_walls_are_reciprocal(run):
    """Nitsche's symmetric terms keep Stokes flow's symmetry between a force and its effect."""
    def flow(force):
        return run(BOX, {**STEADY, **TIGHT, "Mesh/Cells": "1, 3", "Mesh/Periodic": "x",
                         "Boundaries/Default": "weak no slip", "Flow/Viscosity": 1,
                         "Flow/Body force": f"{force}; 0", "Output/Lines": "0, 0, 0, 1",
                         "Output/Line points": 601}).table("lines")

    def trapezoid(u):
        return (u[1:] + u[:-1]).sum() / 2

    first, second = flow("y < 1/3"), flow("1/3 < y < 2/3")
    assert trapezoid(first["u"][200:401]) == pytest.approx(trapezoid(second["u"][:201]), rel=1e-6)


def test_averages_weigh_unequal_steps(run):
    result = run(BOX, {"Mesh/Cells": "2, 2", "Mesh/Periodic": "x", "Boundaries/Default": "slip",
                       "Flow/Body force": "1; 0", "Time/Courant number": 0.01, "Time/Step": 1e-3,
                       "Output/Average from": 0})
    steps = result.table("history")["dt"]
    assert steps.max() > 3 * steps[-1]
    assert result.table("profiles")["u"] == pytest.approx(0.5, abs=0.01)


def test_a_step_that_overshoots_the_courant_number_is_repeated(run):
    history = run(BOX, {"Mesh/Cells": "4, 4", "Mesh/Periodic": "x, y", "Flow/Body force": "1e4; 0",
                        "Time/Courant number": 0.5, "Time/Largest step": 0.01, "Time/End": 0.01}
                  ).table("history")
    assert 0.4 < history["courant"].max() <= 0.75
