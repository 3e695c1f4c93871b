"""Gravity, large constant pressures, and flows that a pressure drives."""

import numpy as np
import pytest
from program import BOX, DATA, STEADY, TEXTBOOK, TIGHT, wall
from vms_tools.fields import read_last_fields

DUCT = {"Mesh/Upper corner": "10, 1", "Mesh/Cells": "20, 12", "Flow/Viscosity": 1 / 300,
        "Output/Probes": "5, 0.5", "Output/Fluxes": "xmin, xmax"}
BALL = 'SetFactory("OpenCASCADE"); %s(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.7;\n'


def ends(first, second):
    return {**wall("xmin", "pressure", str(first)), **wall("xmax", "pressure", str(second))}


@pytest.mark.parametrize("dim, kind", [(2, "slip"), (2, "weak no slip"), (3, "slip")])
def test_still_water_in_a_round_tank(run, dim, kind):
    z = ", 0" * (dim - 2)
    result = run(BOX, {
        "Dimension": dim, "Mesh/Type": "file", "Boundaries/Default": kind, "Time/Step": 0.25,
        "Mesh/File": run.write("tank.geo", BALL % ("Disk", "Sphere")[dim - 2]),
        "Flow/Body force": "0; -9.81" + "; 0" * (dim - 2), "Output/Probes": "0.1, -0.5" + z,
        "Flow/Pressure reference point": "0, 0.5" + z, "Output/Average from": 0,
        "Output/Lines": f"0, 0{z}, 0, 0.5{z}", "Output/Line points": 2}, dim - 1)
    assert result.summary["final.kinetic_energy"] < 1e-25
    assert result.table("probes")["p"] == pytest.approx(9.81)
    for name in ("p", "mean_p"):
        assert result.table("lines")[name] == pytest.approx([4.905, 0], abs=1e-12)


def test_a_force_that_is_a_gradient_does_not_hide_a_slow_flow(run):
    cavity = {**STEADY, **wall("ymax", "velocity", "1e-3; 0"), "Mesh/Upper corner": "0.1, 0.1",
              "Flow/Viscosity": 1e-6, "Scheme/Degree": 2, "Mesh/Cells": "8, 8",
              "Output/Probes": "0.05, 0.05"}
    plain, layered = (run(BOX, {**cavity, **extra}).table("probes")["u"]
                      for extra in ({}, {"Flow/Body force": "0; -9.81*(1 - y)"}))
    assert layered == pytest.approx(plain, rel=1e-3)


def test_outputs_hold_the_full_pressure(run):
    # Poiseuille flow with a drop of 1.6e-5, far from the origin.
    y = "(y - 5.4e6)"
    result = run(BOX, {
        **STEADY, "Scheme/Degree": 2, "Mesh/Cells": "4, 4", "Flow/Viscosity": 1e-3,
        "Mesh/Lower corner": "4e5, 5.4e6", "Mesh/Upper corner": "4e5 + 2, 5.4e6 + 1",
        **wall("xmin", "velocity", f"4e-3*{y}*(1 - {y}); 0"), **wall("xmax", "pressure", "1e5"),
        "Output/Surfaces": "ymin", "Output/Forces": "ymin", "Output/Fluxes": "xmin",
        "Output/Reference pressure": 1e5, "Flow/Exact pressure": "1e5 + 8e-6*(4e5 + 2 - x)"}, 2)
    fields = read_last_fields(result.directory)
    assert len(np.unique(fields.points.round(6), axis=0)) == 81
    assert fields.values["pressure"] - 1e5 == pytest.approx(
        8e-6 * (4e5 + 2 - fields.points[:, 0]), abs=1e-9)
    surface, forces = result.table("surfaces"), result.table("forces")
    assert surface["cp"] == pytest.approx(1.6e-5 * (4e5 + 2 - surface["x"]), abs=2e-9)
    assert forces["fx"] == pytest.approx(8e-6, rel=1e-4)
    for name in ("fy", "fy_pressure"):
        assert forces[name] + 2e5 == pytest.approx(-1.6e-5, rel=1e-3)
    assert result.table("fluxes")["mean_pressure"] - 1e5 == pytest.approx(1.6e-5, rel=1e-4)
    assert result.summary["final.pressure_error_l2"] < 1e-9


@pytest.mark.parametrize("walls", ["no slip", "weak no slip"])
def test_the_energy_budget_closes_under_gravity(run, walls):
    history = run(BOX, {**TIGHT, **ends(1e5 + 1, 1e5), "Flow/Body force": "3 + y; 0",
                        "Mesh/Cells": "6, 6", "Time/Step": 0.2, "Output/Energy budget": "true",
                        "Boundaries/Default": walls}).table("history")
    assert np.abs(history["energy_defect"]).max() < 1e-8
    # The force of 3.5 on average and the pressure drop of 1 work on the same flow.
    if walls == "no slip":
        assert history["forcing_work"][0] == pytest.approx(3.5 * history["boundary_work"][0], 0.1)


@pytest.mark.parametrize("settings, sign, error", [
    ({"Time/Step": 0.4, "Time/End": 200}, 1, 0.01), ({"Time/Step": 2, "Time/End": 200}, -1, 0.01),
    (STEADY, 1, 0.01), ({**STEADY, "Scheme/Degree": 2, "Mesh/Cells": "8, 3"}, -1, 1e-4),
    ({**STEADY, **TEXTBOOK, "Scheme/Formulation": "nonlinear"}, 1, 0.01)], ids=str)
def test_a_pressure_difference_drives_poiseuille_flow(run, settings, sign, error):
    result = run(BOX, {**DUCT, **ends(1e5 + sign * 0.4, 1e5), **settings})
    assert result.warnings == []
    assert result.table("probes")["u"][-1] == pytest.approx(sign * 1.5, rel=error)
    fluxes = {name: column[-2:] for name, column in result.table("fluxes").items()}
    assert list(fluxes) == ["step", "time", "boundary", "area", "flow_rate", "mean_pressure"]
    assert fluxes["area"] == pytest.approx(1) and abs(fluxes["flow_rate"].sum()) < 1e-5
    assert fluxes["flow_rate"] == pytest.approx([-sign, sign], rel=2 * error)
    # At degree 1, the pressure at the inlet errs by about its drop over one cell.
    assert fluxes["mean_pressure"] - 1e5 == pytest.approx([sign * 0.4, 0], abs=3 * error)


def test_a_swinging_pressure_gives_womersleys_flow_in_3d(run):
    result = run(BOX, {
        "Dimension": 3, "Mesh/Cells": "2, 6, 1", "Mesh/Periodic": "z", "Scheme/Degree": 2,
        "Flow/Viscosity": 0.1, **ends("5*cos(t)", 0), "Time/Step": "pi/30", "Time/End": "4*pi",
        "Output/Probes": "0.5, 0.5, 0.5"}, 2)
    probes = result.table("probes")
    exact = 5 * (1 - 1 / np.cosh(np.sqrt(10j) / 2)) / 1j * np.exp(1j * probes["time"])
    assert probes["u"][60:] == pytest.approx(exact.real[60:], abs=0.03) and result.warnings == []


@pytest.mark.parametrize("courant", [1, 2, 3])
def test_vortices_gain_no_energy_at_a_pressure_boundary(run, courant):
    energy = run("decay/decay", {"N": 24, "Re": 1e4, "C": courant, "Time/End": 4,
                                 "Mesh/Upper corner": "0.6, 1", **wall("xmax", "pressure")}
                 ).table("history")["kinetic_energy"]
    assert energy.max() < 1.01 * energy[0]


def test_fluid_that_enters_through_a_traction_gets_a_warning(run):
    short = {**DUCT, **wall("xmax", "traction"), "Time/End": 0.05}
    assert run(BOX, {**short, **wall("xmin", "traction", "0.4; 0")}, 2).warns(
        "'xmin'", "enters", "Type = pressure")
    assert run(BOX, {**short, **wall("xmin", "velocity", "y*(1 - y); 0")}).warnings == []


def test_an_outlet_with_no_free_node_lets_nothing_out(run):
    narrow = {**STEADY, "Mesh/Cells": "4, 1", **wall("xmax", "outflow"),
              **wall("ymax", "velocity", "0; -1")}
    result = run.attempt(BOX, narrow)
    assert result.says(2, "closed", "net flux") and result.warns("'xmax'", "two cells")


def test_a_point_on_a_round_wall_takes_the_nearest_value(run):
    turning = {"Boundaries/inner/Type": "no slip", **wall("outer", "velocity", "-y; x"),
               "Scheme/Degree": 1, "Boundaries/outer/Shape": "mesh", "Mesh/Refinements": 1}
    angles = np.linspace(0.1, 6, 9)
    probes = run(DATA / "annulus.prm", {**turning, "Output/Probes": "; ".join(
        f"2*cos({a}), 2*sin({a})" for a in angles)}, 3).table("probes")
    assert probes["u"] == pytest.approx(-2 * np.sin(angles), abs=0.012)
    assert probes["v"] == pytest.approx(2 * np.cos(angles), abs=0.012)
    assert run.attempt(DATA / "annulus.prm", {**turning, "Output/Probes": "2.1, 0"}).says(
        2, "outside")
    assert run.attempt(BOX, {"Output/Probes": "0.5, 1.005"}).says(2, "outside")
