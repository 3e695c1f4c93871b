"""Scalars that a flow carries. test_buoyancy.py has those that drive it."""

import numpy as np
import pytest
from program import BOX, DATA, ROOT, STEADY, TEXTBOOK, TIGHT, wall
from vms_tools.fields import read_last_fields
from vms_tools.runs import start

STILL = {"Boundaries/Default": "no slip"}
LID = {**STILL, **wall("ymax", "velocity", "1; 0"), "Flow/Viscosity": 2e-3}
CYLINDER = ROOT / "prm/own-geometry/cylinder.prm"


def scalar(entries, name="T", **sides):
    """A side is a type and a value, and for transfer a coefficient."""
    for side, values in sides.items():
        entries = {**entries, **{f"{side}/{key}": value for key, value in
                                 zip(("Type", "Value", "Coefficient"), values)}}
    return {f"Scalars/{name}/{key}": value for key, value in entries.items()}


def last_fluxes(result, column):
    table = result.table("fluxes")
    return table[column][table["step"] == table["step"][-1]]


def test_conduction_through_a_slab_with_each_condition(run):
    """2 comes in on the left and 3 from the source, so that 5 = 4 (T - 300) on the right."""
    heat = scalar({"Diffusivity": 0.5, "Source": 3, "Exact value": "308.25 - 4*x - 3*x^2"},
                  xmin=("flux", 2), xmax=("transfer", 300, 4))
    result = run(BOX, {**STILL, **STEADY, **TIGHT, **heat, "Scheme/Degree": 2,
                       "Output/Fluxes": "xmin, xmax, ymin", "Output/Surfaces": "xmax"}, 2)
    assert result.summary["final.T_error_l2"] < 1e-9 and not result.warnings
    assert last_fluxes(result, "T_diffusive") == pytest.approx([-2, 5, 0], abs=1e-8)
    assert result.table("surfaces")["T"] == pytest.approx(301.25)
    assert result.table("surfaces")["T_diffusive"] == pytest.approx(5)


def test_two_walls_with_given_values_share_their_corner_rightly(run):
    sides = {side: ("value", "3*x + y") for side in ("xmin", "xmax", "ymin", "ymax")}
    result = run(BOX, {**STILL, **STEADY, **TIGHT, **scalar({"Diffusivity": 2}, **sides),
                       "Output/Fluxes": ", ".join(sides), "Refinement/Region": "x < 0.3"})
    assert last_fluxes(result, "T_diffusive") == pytest.approx([6, -6, 2, -2])


@pytest.mark.parametrize("settings", [
    {"Scheme/Formulation": "conservative"},
    {"Scheme/Formulation": "conservative", "Scheme/Degree": 3, "Mesh/Cells": "4, 4"},
    {"Scheme/Formulation": "oseen", "Refinement/Region": "y > 0.5"},
    {"Scheme/Formulation": "nonlinear", "Scalars/T/Capture fronts": "true"}])
def test_a_constant_stays_and_a_closed_box_keeps_its_heat(run, settings):
    history = run(BOX, {
        **LID, **TIGHT, **scalar({"Diffusivity": 1e-4, "Initial value": "300 + (x < 0.45)"}),
        **scalar({"Initial value": 7}, "constant"), "Time/Step": 0.1, "Time/End": 2, **settings},
        2).table("history")
    assert np.ptp(history["T_mean"]) < 1e-9 and np.ptp(history["T_max"]) > 1e-3
    assert np.abs(np.array([history["constant_min"], history["constant_max"]]) - 7).max() < 1e-11


def test_fluxes_balance_on_a_gmsh_mesh(run):
    sides = {"inlet": ("value", 290), "outlet": (), "channel walls": ("transfer", 280, 0.1),
             "cylinder": ("value", 350)}
    result = run(CYLINDER, {"Output/Fluxes": ", ".join(sides), **TIGHT,
                            **scalar({"Diffusivity": 0.01}, **sides)}, 2)
    diffusive, advective = (last_fluxes(result, f"T_{kind}") for kind in ("diffusive", "advective"))
    assert diffusive[3] < 0 and abs(diffusive.sum() + advective.sum()) < 1e-7 * abs(diffusive[3])


def test_fluxes_balance_the_change_of_heat_in_3d(run):
    result = run(BOX, {
        "Dimension": 3, "Mesh/Cells": "5, 4, 3", **STILL, **wall("xmax", "outflow"), **TIGHT,
        **wall("xmin", "velocity", "y*(1 - y)*16*z*(1 - z); 0; 0"), "Time/Step": 0.1,
        "Time/End": 0.5, "Output/Fluxes": "xmin, xmax, ymin, ymax, zmin, zmax",
        **scalar({"Diffusivity": 0.01, "Source": "2*t"}, xmin=("value", "sin(t)"),
                 zmin=("flux", "x"))}, 3)
    heat = result.table("history")["T_mean"]
    leaving = sum(last_fluxes(result, f"T_{kind}").sum() for kind in ("diffusive", "advective"))
    assert (1.5 * heat[-1] - 2 * heat[-2] + 0.5 * heat[-3]) / 0.1 == pytest.approx(1 - leaving)


@pytest.mark.parametrize("settings", [
    {"Scheme/Degree": 2}, {"Scheme/Formulation": "conservative", "Scalars/T/Capture fronts": "on"}])
def test_the_assemblies_agree_on_curved_cells(run, settings):
    settings = {"Mesh/Cylinder/Cells around": 12, "Time/End": 0.3, **TIGHT, **settings, **scalar(
        {"Diffusivity": 1e-3, "Source": "x*t", "Buoyancy": "0; 0.1"}, xmin=("value", 0),
        cylinder=("value", 1))}
    fast, textbook = (read_last_fields(run("cylinder/cylinder", {**settings, **more}).directory)
                      for more in ({}, TEXTBOOK))
    assert np.abs(fast.values["T"] - textbook.values["T"]).max() < 1e-7


@pytest.mark.parametrize("settings", [
    {}, STEADY, {"Angle": 10, "Scheme/Degree": 2, "N": 24, "Time/Step": 0.01},
    {"Scheme/Formulation": "conservative", "Angle": 35}])
def test_a_captured_front_hardly_overshoots_and_stays_thin(run, settings):
    captured, plain = (run("heat/front", {**settings, "Scalars/dye/Capture fronts": choice})
                       for choice in ("true", "false"))

    def overshoot(result):
        return max(result.table("history")["dye_max"].max() - 1,
                   -result.table("history")["dye_min"].min())

    assert overshoot(captured) < 0.02 < overshoot(plain)
    line = captured.table("lines")
    assert np.ptp(line["y"][(line["dye"] > 0.1) & (line["dye"] < 0.9)]) < 0.25


def test_averages_of_a_travelling_wave(run):
    """T = cos(x - t) is carried along x, and v = cos(x - t) / 2 with it."""
    result = run(BOX, {
        "Mesh/Upper corner": "2*pi, 1", "Mesh/Cells": "16, 2", "Mesh/Periodic": "x, y",
        "Scheme/Degree": 3, "Flow/Viscosity": 1e-9, "Flow/Initial velocity": "1; cos(x)/2",
        **scalar({"Initial value": "300 + cos(x)"}), "Time/Step": "pi/100", "Time/End": "2*pi",
        "Output/Average from": 0, "Output/Probes": "0, 0.5", "Output/Lines": "0, 0, 1, 1"})
    fields = read_last_fields(result.directory).values
    assert fields["mean_T"] == pytest.approx(300, abs=2e-3)
    assert fields["variance_T"] == pytest.approx(0.5, abs=5e-3)
    assert fields["turbulent_flux_T"][:, 1] == pytest.approx(0.25, abs=3e-3)
    assert result.table("lines")["mean_T"] == pytest.approx(300, abs=2e-3)
    probes = result.table("probes")
    assert probes["T"] == pytest.approx(300 + np.cos(probes["time"]), abs=5e-3)


def test_profiles_hold_the_scalar(run):
    profiles = run(BOX, {**STILL, "Mesh/Periodic": "x", "Output/Average from": 0,
                         **scalar({"Initial value": "y + sin(2*pi*x)"})}).table("profiles")
    assert profiles["T"] == pytest.approx(profiles["y"], abs=1e-9)
    assert profiles["variance_T"] == pytest.approx(0.5)
    assert profiles["turbulent_flux_T_y"] == pytest.approx(0)


@pytest.mark.parametrize("indicator", ["fine scales", "kelly"])
def test_refinement_follows_a_front_in_a_uniform_flow(run, indicator):
    result = run("heat/front", {**STEADY, "N": 16, "Refinement/Cycles": 3,
                                "Refinement/Indicator": indicator}, 2)
    fields = read_last_fields(result.directory)
    corners = fields.points[fields.cells]
    x, y, _ = corners[np.ptp(corners[..., 0], axis=1) < 0.01].mean(axis=1).T
    assert len(x) > 50 and np.abs(y - 0.2 - x * np.tan(np.pi / 6)).max() < 0.15


def test_a_resumed_run_with_adaptation_matches_an_unbroken_one(run):
    settings = {**LID, **TIGHT, "Time/Step": 0.1, "Refinement/Interval": 3,
                "Output/Average from": 0, "Output/Lines": "0, 0.8, 1, 0.8",
                **scalar({"Diffusivity": 1e-3, "Buoyancy": "0; 1"}, xmin=("value", 1)),
                **scalar({"Source": 1, "Capture fronts": "true"}, "age", ymax=("value", 0))}
    whole = run(BOX, {**settings, "Time/End": 1})
    first = run(BOX, {**settings, "Time/End": 0.5}, 2)
    resumed = run(BOX, {**settings, "Time/End": 1}, 3, first.directory, ["--resume"])
    for column in ("T", "mean_T", "age", "u"):
        assert resumed.table("lines")[column] == pytest.approx(whole.table("lines")[column],
                                                               abs=1e-7)


def test_a_scalar_may_join_and_leave_a_resumed_run(run):
    first = run(BOX, {**LID, "Time/Step": 0.1, "Time/End": 0.3})
    age = {**LID, **TIGHT, "Time/Step": 0.1, **scalar({"Source": 1}, "age")}
    joined = run(BOX, {**age, "Time/End": 1}, 2, first.directory, ["--resume"])
    assert joined.summary["final.age_min"] == pytest.approx(0.7)

    started = run(BOX, {**age, "Time/End": 0.2, "Flow/Initial solution": joined.directory,
                        "Mesh/Cells": "5, 7", "Scheme/Degree": 2, **scalar({"Initial value": 4})})
    assert started.summary["final.age_max"] == pytest.approx(0.9)
    assert started.summary["final.T_mean"] == pytest.approx(4)

    left = run(BOX, {**LID, "Time/Step": 0.1, "Time/End": 1.2}, 1, first.directory, ["--resume"])
    assert left.warns("'age'", "dropped")


def test_a_run_is_not_steady_while_its_scalar_changes(run):
    result = run(BOX, {**STILL, "Time/Step": 0.1, "Time/End": 100, "Time/Steady tolerance": 1e-4,
                       **scalar({"Diffusivity": 0.3}, xmin=("value", 1))})
    assert result.summary["time"] < 50 and result.summary["final.T_min"] > 0.999


def test_the_written_parameters_repeat_the_run(run):
    first = run(DATA / "heated.prm", {"Time/End": 0.03})
    again = run(first.directory / "parameters.prm")
    assert again.summary["final.T_mean"] == first.summary["final.T_mean"] and not again.warnings


@pytest.mark.parametrize("settings, words", [
    (scalar({"Source": 1}, "p"), ["Scalars/p", "clash", "another name"]),
    (scalar({"Source": 1}, "Time"), ["clash", "'time'"]),
    ({**scalar({"Source": 1}), **scalar({"Source": 1}, "mean_T")}, ["clash", "'mean_T'"]),
    (scalar({"Source": 1}, "a,b"), ["letters", "Rename"]),
    (scalar({"Diffusivity": -1}), ["Scalars/T/Diffusivity", "negative"]),
    (scalar({}, xmni=("value", 1)), ["xmni", "xmin"]),
    (scalar({"xmin/Value": 1}), ["Scalars/T/xmin/Value", "Type"]),
    (scalar({}, xmin=("transfer", 1)), ["Coefficient", "missing"]),
    (scalar({}, xmax=("transfer", 1, "0.5 - y")), ["Coefficient", "negative"]),
    (scalar({"Difusivity": 1}), ["Diffusivity"]),
    ({**STEADY, **scalar({"Diffusivity": 1}, xmin=("flux", 1), xmax=("flux", -1))},
     ["Scalars/T", "level", "value or transfer"]),
    ({**STEADY, **scalar({}, xmin=("value", 1))}, ["Diffusivity", "above 0"]),
    ({**STEADY, **scalar({"Diffusivity": 1, "Buoyancy": "0; 1", "Capture fronts": "true"})},
     ["Capture fronts", "Buoyancy"])])
def test_bad_input(run, settings, words):
    needs_the_mesh = {"xmni", "negative", "level"} & set(words)
    assert run.attempt(BOX, {**STILL, **settings}, 2 if needs_the_mesh else 1).says(2, *words)


def test_an_inlet_that_says_nothing_of_the_scalar_warns(run):
    result = run("cylinder/cylinder", {"Time/End": 0.1, **scalar({}, cylinder=("value", 1))})
    assert any("'xmin'" in each and "Type = value" in each for each in result.warnings)


def test_the_plot_tool_draws_each_scalar(run):
    result = run(DATA / "heated.prm", {"Time/End": 0.02, "Output/Fluxes": "xmax"})
    assert start([ROOT / "contrib/plot.py", result.directory]).returncode == 0
    assert {"field.png", "field-T.png", "fluxes.png"} <= {
        path.name for path in result.directory.iterdir()}


def test_a_wall_function_under_a_given_value_warns(run):
    result = run(BOX, {**LID, **wall("ymin", "wall function"), "Time/End": 0.01,
                       **scalar({}, ymin=("value", 1))})
    assert result.warns("Scalars/T/ymin", "wall function")


def test_a_flux_that_stops_being_finite_fails_cleanly(run):
    result = run.attempt(BOX, {"Time/Step": 0.25, "Output/Surfaces": "ymin",
                               **scalar({"Diffusivity": 1}, ymin=("flux", "1/(0.5 - t)"))}, 3)
    assert result.says(3, "Scalars/T/ymin/Value", "not finite")
    assert result.table("surfaces")["T_diffusive"] == pytest.approx(-4)


@pytest.mark.parametrize("solver", [
    {"Solver/Preconditioner": "ilu"}, {"Solver/Preconditioner": "direct"}, TEXTBOOK,
    {"Solver/Krylov method": "bicgstab"}])
def test_every_solver_finds_one_buoyant_state_on_hanging_nodes(run, solver):
    usual, other = (run(DATA / "heated.prm", {**STEADY, "Refinement/Region": "x > y", **more}, 2)
                    for more in ({}, solver))
    assert other.summary["final.T_mean"] == pytest.approx(usual.summary["final.T_mean"], abs=1e-8)
    assert other.summary["preconditioner"] == solver.get("Solver/Preconditioner", "two-level")
