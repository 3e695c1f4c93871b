"""Boundary conditions and forces, on flows with known answers."""

import numpy as np
import pytest
from program import DATA, TEXTBOOK, TIGHT, wall

COUETTE = {**wall("ymax", "velocity", "3; 0"), "Mesh/Periodic": "x", "Mesh/Upper corner": "2, 0.5",
           "Mesh/Cells": "4, 4", "Re": 10, "Output/Lines": "", "Output/Forces": "ymin, ymax",
           "Output/Surfaces": "ymin", **TIGHT}


@pytest.mark.parametrize("extra, ranks", [
    ({}, 1), ({"Scheme/Degree": 2}, 2), ({"Boundaries/Default": "weak no slip"}, 1),
    ({"Refinement/Region": "if(x < 0.5 && y < 0.2, 2, 0)"}, 3)], ids=str)
def test_couette_flow_drags_the_floor_forward(run, extra, ranks):
    result = run("cavity/steady", {**COUETTE, **extra}, ranks)
    forces, stress = result.table("forces"), 0.1 * 3 / 0.5
    for name in ("fx", "fx_viscous"):
        assert forces[name] == pytest.approx([2 * stress, -2 * stress])
    assert forces["cd"] == pytest.approx([4 * stress, -4 * stress])
    assert forces["mz"] == pytest.approx([0, 0.5 * 2 * stress], abs=1e-7)
    assert result.table("surfaces")["shear_x"] == pytest.approx(stress)


def test_fluid_at_rest_buoys_a_cylinder(run):
    forces = run("schaefer-turek/2d-1", {
        "Around": 16, "Um": 1e-30, **wall("xmax", "no slip"), **wall("xmin", "no slip"),
        "Flow/Body force": "0; -10", "Flow/Viscosity": 1}).table("forces")
    for name in ("fy", "fy_pressure"):
        assert forces[name] == pytest.approx(10 * np.pi * 0.05**2, rel=2e-3)


def test_torque_between_turning_cylinders(run):
    summary = run(DATA / "annulus.prm", {}, 2)
    # 4 pi nu omega r^2 R^2 / (R^2 - r^2), against the turning.
    assert summary.table("forces")["mz"] == pytest.approx(-4 * np.pi * 4 / 3, rel=1e-3)


@pytest.mark.parametrize("extra", [{}, {"Refinement/Region": "x > 0.5"}, TEXTBOOK], ids=str)
def test_a_curved_slip_wall_lets_the_fluid_turn_rigidly(run, extra):
    result = run(DATA / "annulus.prm", {**wall("outer", "slip"), **extra,
                                        "Flow/Exact velocity": "-y; x"}, 2)
    assert result.summary["final.velocity_error_l2"] < 2e-3


def test_outflow_survives_the_backflow_that_traction_does_not(run):
    vortices = {"N": 24, "Re": 1e4, "C": 2, "Time/End": 3, "Mesh/Upper corner": "0.6, 1"}
    energy = run("decay/decay", {**vortices, **wall("xmax", "outflow")}).table("history")
    assert energy["kinetic_energy"].max() < 1.01 * energy["kinetic_energy"][0]
    free = run.attempt("decay/decay", {**vortices, **wall("xmax", "traction")})
    assert free.table("history")["kinetic_energy"].max() > 2 * energy["kinetic_energy"][0]


def test_flow_rate_is_held_and_friction_balances_the_force(run):
    result = run("channel/channel", {
        "Mesh/Cells": "2, 6, 2", "Scheme/Degree": 2, "Re": 2, "Flow/Initial noise": 0,
        "Flow/Body force": "0; 0; 0", "Flow/Bulk velocity": 2, "Time/Step": 0.1, "Time/End": 12,
        "Output/Average from": 11}, 2)
    # Poiseuille flow: the wall stress is 3 nu U / h.
    assert result.table("history")["driving_force"][-1] == pytest.approx(3, rel=1e-4)
    assert result.summary["averages.friction_velocity"] == pytest.approx(3**0.5, rel=1e-4)
    profiles = result.table("profiles")
    assert profiles["u"] == pytest.approx(3 * profiles["y"] * (2 - profiles["y"]), abs=1e-3)


def test_averages_of_an_oscillation(run):
    profiles = run("decay/decay", {
        "N": 2, "Mesh/Periodic": "x", "Boundaries/Default": "slip", "Flow/Initial velocity": "1; 0",
        "Flow/Body force": "2*cos(t); 0", "Time/Step": "pi/100", "Time/End": "4*pi",
        "Output/Average from": "2*pi"}).table("profiles")
    assert profiles["u"] == pytest.approx(1, abs=2e-3)
    assert profiles["uu"] == pytest.approx(2, rel=2e-3)


def test_steady_cylinder_benchmark(run):
    result = run("schaefer-turek/2d-1", {"Around": 40}, 2)
    assert result.summary["forces.cylinder.mean_cd"] == pytest.approx(5.57953523, rel=1e-3)
    assert result.summary["forces.cylinder.mean_cl"] == pytest.approx(0.010618948, rel=0.02)


def test_cambered_airfoil_lifts_and_a_symmetric_one_does_not(run):
    def lift(settings):
        small = {"Mesh/Airfoil/Surface cells": 24, "Mesh/Airfoil/Wake cells": 10, "Re": 500,
                 "Mesh/Airfoil/Normal cells": 16, "Mesh/Airfoil/First cell height": 5e-3}
        return run("airfoil/naca0012", {**small, "Time/Steady": "true", **settings}
                   ).summary["forces.airfoil.mean_cl"]

    assert abs(lift({})) < 1e-5
    up = lift({"Mesh/Airfoil/Angle of attack": 4})
    assert up > 0.1 and lift({"Mesh/Airfoil/Angle of attack": -4}) == pytest.approx(-up, rel=1e-3)
    assert lift({"Mesh/Airfoil/Angle of attack": 4, "Mesh/Airfoil/NACA": 4406}) > up
