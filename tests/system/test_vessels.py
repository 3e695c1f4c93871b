"""Flow-rate inlets, Windkessel outlets, the density, and the averages of the wall's shear."""

import meshio
import numpy as np
import pytest
from exact import windkessel_pressure, womersley
from program import BOX, STEADY, TEXTBOOK, TIGHT, wall
from test_bodies import body, last

CHANNEL = {"Mesh/Cells": "6, 6", "Scheme/Degree": 2, "Flow/Viscosity": 0.1,
           "Output/Fluxes": "xmin, xmax"}
TEE = {"Mesh/Cells": "12, 12", **wall("xmin", "flow rate", "1 + sin(6*t)"), "Flow/Viscosity": 0.02,
       "Output/Fluxes": "xmin, xmax, ymax"}


def windkessel(name, proximal, capacitance=0, distal=0, **more):
    entries = {"Type": "windkessel", "Proximal resistance": proximal, "Capacitance": capacitance,
               "Distal resistance": distal, **more}
    return {f"Boundaries/{name}/{key}": value for key, value in entries.items()}


def series(result, boundary, column):
    table = result.table("fluxes")
    return table[column][table["boundary"] == boundary]


def test_poiseuille_in_si_units_through_a_resistance(run):
    """Each pressure and force holds the density, and no coefficient does."""
    mu, rate, radius, length = 3.5e-3, 1e-6, 2e-3, 8e-3
    result = run("vessels/pipe", {"Mesh/Scale": 2 * radius, "Flow/Density": 1050,
                                  "Flow/Viscosity": mu / 1050, "Boundaries/inlet/Value": rate,
                                  **windkessel("outlet", 1e9, 1e-10, 9e9),
                                  "Boundaries/outlet/Distal pressure": 500,
                                  "Output/Lines": "", "Output/Probes": "4e-3, 0, 0", **TIGHT,
                                  "Output/Forces": "wall", "Output/Reference area": 1}, 2)
    drop = 8 * mu * length * rate / (np.pi * radius**4)
    assert last(result, "fluxes", "flow_rate") == pytest.approx([-rate, rate], rel=1e-9)
    assert last(result, "fluxes", "mean_pressure") - 10500 == pytest.approx(
        [drop, 0], abs=0.01 * drop)
    assert last(result, "probes", "u") == pytest.approx(2 * rate / (np.pi * radius**2), rel=3e-3)
    assert last(result, "probes", "p") - 10500 == pytest.approx(drop / 2, rel=0.01)
    assert last(result, "forces", "fx") == pytest.approx(drop * np.pi * radius**2, rel=0.01)
    assert last(result, "forces", "cd") == pytest.approx(2 * last(result, "forces", "fx") / 1050)
    surface = result.table("surfaces")
    assert surface["shear_x"] == pytest.approx(drop * radius / (2 * length), rel=0.03)
    assert surface["cf"] == pytest.approx(2 * surface["shear_x"] / 1050, rel=1e-3)
    assert not result.warnings


def test_a_given_pressure_or_traction_holds_the_density(run):
    result = run(BOX, {**CHANNEL, **STEADY, **TIGHT, "Flow/Density": 800,
                       **wall("xmin", "pressure", "960 + 50"), **wall("xmax", "traction", "-50; 0"),
                       "Flow/Exact pressure": "1010 - 960*x"})
    assert last(result, "fluxes", "flow_rate") == pytest.approx([-1, 1])
    assert result.summary["final.pressure_error_l2"] < 1e-6


def test_the_developed_profile_of_a_turned_triangle(run):
    """In an equilateral triangle, the speed at the centre is 20/9 of the mean."""
    geo = run.write("duct.geo", """SetFactory("OpenCASCADE");
        Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0.5, Sqrt(3)/2, 0};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1};
        Curve Loop(1) = {1, 2, 3}; Plane Surface(1) = {1};
        Translate{-0.5, -Sqrt(3)/6, 0}{Surface{1};} Rotate{{1, 2, 0}, {0, 0, 0}, 1}{Surface{1};}
        made[] = Extrude{0.1, 0.1, 0.3}{Surface{1};};
        Physical Volume("fluid") = {made[1]}; Physical Surface("in") = {1};
        Physical Surface("out") = {made[0]}; Mesh.MeshSizeMax = 0.25;""")
    result = run(BOX, {"Dimension": 3, "Mesh/Type": "file", "Mesh/File": geo, "Scheme/Degree": 2,
                       **wall("in", "flow rate", "1"), **wall("out", "outflow"), "Time/End": 0.01,
                       "Time/Step": 0.01, "Refinement/Region": "x > 0.2", "Output/Fluxes": "in",
                       "Output/Probes": "0, 0, 0"}, 3)
    speed = np.linalg.norm([last(result, "probes", name) for name in "uvw"])
    assert speed == pytest.approx(20 / 9 / (np.sqrt(3) / 4), rel=2e-3)
    assert last(result, "fluxes", "flow_rate") == pytest.approx(-1, rel=1e-12)


def test_a_profile_ends_at_the_true_surface_of_a_body(run):
    """The gaps carry nothing at the inlet, which costs a share of the order of their square."""
    result = run(BOX, {**CHANNEL, **STEADY, "Mesh/Cells": "4, 32", **wall("xmin", "flow rate", "1"),
                       **wall("xmax", "outflow"), "Output/Probes": "0, 0.5; 1, 0.5",
                       **body("walls", "abs(y - 0.5) - 0.36", Fluid="inside")}, 2)
    assert last(result, "probes", "u") == pytest.approx(1.5 / 0.72, rel=4e-3)


def test_a_profile_is_free_at_a_plane_of_symmetry_and_may_be_flat(run):
    half = {**CHANNEL, **STEADY, **TIGHT, **wall("xmin", "flow rate", "2"), **wall("ymin", "slip"),
            "Output/Probes": "0, 0; 0, 0.5"}
    developed = run(BOX, {**half, **wall("xmax", "flow rate", "-2"),
                          "Flow/Exact velocity": "3*(1 - y^2); 0"})
    assert developed.summary["final.velocity_error_l2"] < 1e-8
    flat = run(BOX, {**half, **wall("xmax", "outflow"), "Boundaries/xmin/Profile": "flat"})
    assert last(flat, "probes", "u") == pytest.approx(2 / (1 - 1 / 36))
    assert last(flat, "fluxes", "flow_rate") == pytest.approx([-2, 2])


def test_womersley_flow_and_the_averages_of_its_shear(run):
    result = run("vessels/womersley", {"Time/End": 2, "Output/Average from": 1}, 2)
    line = result.table("lines")
    swing = 0.1 * womersley(np.hypot(line["y"], line["z"]), 5)
    assert np.abs(line["u"] - swing.imag).max() < 0.01 * np.abs(swing).max()
    surface = meshio.read(result.directory / "surface-wall.vtu").point_data
    amplitude = 0.1 * 0.25 * 2 * np.pi / 25 * abs(womersley(0.5 - 1e-6, 5)) / 1e-6
    assert surface["tawss"] == pytest.approx(2 / np.pi * amplitude, rel=0.06)
    assert surface["osi"] == pytest.approx(0.5, abs=0.01)


def test_the_shear_index_of_a_flow_that_seldom_turns(run):
    """So slowly that the shear is 6 nu Q at any time. Q is 3 for two thirds of it, and else -1."""
    result = run(BOX, {**CHANNEL, "Flow/Viscosity": 1e6, **wall("xmax", "pressure"), **TIGHT,
                       **wall("xmin", "flow rate", "if(t < 20.5, 3, -1)"), "Time/Step": 1,
                       "Time/End": 30, "Output/Average from": 0, "Output/Surfaces": "ymin"})
    surface = meshio.read(result.directory / "surface-ymin.vtu").point_data
    assert surface["tawss"] == pytest.approx(6e6 * 7 / 3, rel=1e-4)
    assert surface["osi"] == pytest.approx((1 - 5 / 7) / 2, rel=1e-4)


def test_a_table_is_repeated_and_scaled(run):
    table = run.write("beat.csv",
                      "Zeit;p;Fluss\r\n(ms);;(ml/s)\r\n100;7;1\r\n300;7;3\r\n400;7;2\r\n")
    case = {**CHANNEL, "Boundaries/xmin/Type": "flow rate", "Boundaries/xmin/Table": table,
            "Boundaries/xmin/Table columns": "1, 3", "Boundaries/xmin/Table scales": "1e-3, 0.1",
            **wall("xmax", "outflow"), "Time/Step": 0.025, "Time/End": 1}
    result = run(BOX, {**case, "Boundaries/xmin/Period": 0.5})
    wanted = np.interp(series(result, "xmin", "time"), [0.1, 0.3, 0.4], [0.1, 0.3, 0.2], period=0.5)
    assert -series(result, "xmin", "flow_rate") == pytest.approx(wanted) and not result.warnings
    assert run(BOX, case, flags=["--check"]).warns("Boundaries/xmin/Table", "jumps")
    assert run.attempt(BOX, {**case, "Boundaries/xmin/Period": 500}).says(2, "Period", "scales")


def test_the_windkessel_pressure_converges_at_second_order_through_backflow(run):
    errors = []
    for steps in (25, 50):
        result = run(BOX, {**CHANNEL, **TIGHT, "Flow/Viscosity": 10, "Flow/Density": 1e-3,
                           **wall("xmin", "flow rate", "1 + 2*sin(2*pi*t)"), "Time/End": 2,
                           "Time/Step": 1 / steps, **windkessel("xmax", 100, 1e-3, 1000, **{
                               "Initial pressure": windkessel_pressure(0, 0, 1e-3, 1000)})})
        exact = windkessel_pressure(series(result, "xmax", "time"), 100, 1e-3, 1000)
        errors.append(np.abs(series(result, "xmax", "mean_pressure") - exact)[steps:].max())
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.1) and errors[1] < 10


@pytest.mark.parametrize("variant", [
    {}, STEADY, TEXTBOOK, {"Scheme/Formulation": "nonlinear"}, {"Solver/Preconditioner": "direct"},
    {"Scheme/Formulation": "conservative"},
    {**STEADY, "Scalars/T/Diffusivity": 0.1, "Scalars/T/Buoyancy": "0; 0.1",
     "Scalars/T/xmin/Type": "value", "Scalars/T/xmin/Value": "y"}], ids=range(7))
def test_huge_resistances_share_the_flow_at_any_step(run, variant):
    result = run(BOX, {**TEE, **windkessel("xmax", 1e6), **windkessel("ymax", 3e6),
                       "Time/Step": 0.2, "Time/End": 1, **variant}, 2)
    entering, right, top = last(result, "fluxes", "flow_rate")
    assert right + top == pytest.approx(-entering, rel=1e-6)
    assert right == pytest.approx(3 * top, rel=1e-3)


def test_a_run_resumed_in_mid_beat_matches_an_unbroken_one(run):
    case = {**TEE, **TIGHT, **windkessel("xmax", 1, 0.05, 10), **windkessel("ymax", 2, 0.02, 30),
            "Boundaries/xmin/Profile": "womersley", "Boundaries/xmin/Period": np.pi / 3,
            "Flow/Viscosity": "0.02*(1 + shear_rate^2)^(-0.2)", "Output/Surfaces": "ymin",
            "Time/Step": 0.05, "Time/End": 1, "Output/Average from": 0.2, "Refinement/Interval": 6}
    whole = run(BOX, case)
    first = run(BOX, {**case, "Time/End": 0.45}, 2)
    resumed = run(BOX, case, 3, first.directory, ["--resume"])
    for column in ("flow_rate", "mean_pressure"):
        assert resumed.table("fluxes")[column] == pytest.approx(whole.table("fluxes")[column], 1e-6)
    ours, theirs = (meshio.read(result.directory / "surface-ymin.vtu")
                    for result in (whole, resumed))
    assert ours.point_data["tawss"] == pytest.approx(theirs.point_data["tawss"], rel=1e-5)


@pytest.mark.parametrize("entries, words", [
    (wall("xmin", "flow rate", "y"), ["xmin/Value", "function of t"]),
    (wall("xmin", "flow rate"), ["xmin/Type", "Value or a Table"]),
    ({**wall("xmin", "flow rate", "1"), "Boundaries/xmin/Profile": "womersley"}, ["Period"]),
    ({**wall("xmin", "flow rate", "1"), "Mesh/Cells": "4, 1"}, ["xmin", "rim"]),
    ({"Mesh/Type": "cylinder", **wall("cylinder", "flow rate", "1")}, ["cylinder", "not flat"]),
    ({**wall("xmin", "flow rate", "1"), **wall("xmax", "no slip")}, ["closed", "net flux of 1"]),
    ({"Boundaries/Default": "windkessel"}, ["Boundaries/Default", "one boundary"]),
    (windkessel("xmax", 0), ["Proximal resistance", "Type = pressure"]),
    (windkessel("xmax", 1, 1), ["Distal resistance"]),
    (windkessel("xmax", -1), ["Proximal resistance"]),
    ({"Flow/Density": 0}, ["Flow/Density"])], ids=range(11))
def test_slips_are_named(run, entries, words):
    assert run.attempt(BOX, {**wall("xmax", "outflow"), **entries}).says(2, *words)


@pytest.mark.parametrize("rows", ["5 2\n0 1\n0.25 1.5\n0.5 1\n0.75 0.5\n1 1\n",
                                  "5\n0 1\n0.25 1.5\n0.5 1\n0.75 0.5\n1 1\n",
                                  "t;Q\n0;1\n0,25;1,5\n0,5;1\n0,75;0,5\n1;1\n",
                                  "0,000\t1,000\n0,250\t1,500\n0,750\t0,500\n1,000\t1,000\n"])
def test_a_table_with_counts_or_decimal_commas(run, rows):
    result = run(BOX, {**CHANNEL, "Boundaries/xmin/Type": "flow rate", **wall("xmax", "outflow"),
                       "Boundaries/xmin/Table": run.write("rate.txt", rows), "Time/Step": 0.025,
                       "Time/End": 1.75})
    assert series(result, "xmin", "flow_rate")[-1] == pytest.approx(-0.5) and not result.warnings


@pytest.mark.parametrize("rows, status, words", [
    ("0 1\n0.25 1.5\n5 1\n0.75 0.5\n1 1\n", 0, ["rate.txt:3", "out of order"]),
    (",t,Q\n0,0,1\n1,0.5,2\n2,1,1\n", 0, ["rate.txt", "counts the rows"]),
    ("0;1,250\n1;1,500\n2;1,250\n", 2, ["rate.txt:1", "decimal point"])])
def test_a_table_that_may_mean_something_else(run, rows, status, words):
    result = run.attempt(BOX, {"Boundaries/xmin/Type": "flow rate", **wall("xmax", "outflow"),
                               "Boundaries/xmin/Table": run.write("rate.txt", rows)},
                         flags=["--check"])
    assert result.says(2, *words) if status else all(word in result.warnings[0] for word in words)


@pytest.mark.parametrize("roughness, points", [(0.005, 20), (0.005, 100), (0.2, 4)])
def test_a_rough_cap_runs_along_its_mean_normal(run, roughness, points):
    geo = run.write("cap.geo", f"""n = {points};
For i In {{0:n}}
  Point(i + 1) = {{{roughness} * (-1)^i, i / n, 0, 0.2}};
EndFor
Point(n + 2) = {{2, 1, 0, 0.3}}; Point(n + 3) = {{2, 0, 0, 0.3}};
For i In {{1:n + 3}}
  Line(i) = {{i, i % (n + 3) + 1}};
EndFor
Curve Loop(1) = {{1:n + 3}}; Plane Surface(1) = {{1}}; Physical Surface(1) = {{1}};
Physical Curve("cap") = {{1:n}}; Physical Curve("end") = {{n + 2}};
Physical Curve("wall") = {{n + 1, n + 3}};
""")
    result = run.attempt(BOX, {**STEADY, "Mesh/Type": "file", "Mesh/File": geo, "Flow/Viscosity": 1,
                               **wall("cap", "flow rate", 1), **wall("end", "outflow"),
                               "Output/Fluxes": "end", "Output/Probes": "0.3, 0.5"})
    if roughness > 0.1:
        assert result.says(2, "'cap' is not flat", "58 degrees", "limit is 20")
    else:
        assert last(result, "fluxes", "flow_rate") == pytest.approx(1, rel=1e-5)
        assert last(result, "probes", "u") == pytest.approx(1.5, rel=0.03)
