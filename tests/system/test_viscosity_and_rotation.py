"""A viscosity that varies, and a frame that turns."""

import numpy as np
import pytest
from program import BOX, STEADY, TEXTBOOK, TIGHT, wall
from test_bodies import body, last
from vms_tools.fields import read_last_fields

CARREAU = "0.01 + 0.1*(1 + shear_rate^2)^(-0.3)"


def order(results, column="velocity_error_l2"):
    coarse, fine = (result.summary[f"final.{column}"] for result in results)
    return np.log2(coarse / fine)


@pytest.mark.parametrize("degree, n", [(1, 0.5), (2, 0.5), (1, 1.5)])
def test_a_power_law_channel_converges_from_rest(run, degree, n):
    """Degree 2 has no open ends, for it loses an order where they meet the infinite viscosity."""
    m = 1 + 1 / n
    drive = ({**wall("xmin", "pressure", "1"), **wall("xmax", "pressure")} if degree == 1 else
             {"Mesh/Periodic": "x", "Flow/Body force": "1; 0"})
    results = [run(BOX, {**STEADY, "Mesh/Cells": f"4, {cells}", "Scheme/Degree": degree,
                         "Flow/Viscosity": f"0.5*shear_rate^({n} - 1)", "Solver/Tolerance": 1e-8,
                         **drive,
                         "Flow/Exact velocity": f"2^(1/{n})/{m}*(0.5^{m} - abs(y - 0.5)^{m}); 0",
                         "Output/Forces": "ymin", "Output/Surfaces": "ymin"})
               for cells in (16, 32)]
    assert order(results) > degree + 0.8
    assert last(results[1], "forces", "fx") == pytest.approx(0.5, rel=2e-3)
    assert results[1].table("surfaces")["shear_x"] == pytest.approx(0.5, rel=0.04)


def test_the_stress_is_symmetric(run):
    """Between turning circles, nu = r^-2 gives u = r log r, but only with the transposed part."""
    results = [run("bodies/circles", {
        "Mesh/Cells": f"{n}, {n}", "Scheme/Degree": 2, "Flow/Viscosity": "0.01/(x^2 + y^2)",
        "Flow/Exact velocity": "-y*log(sqrt(x^2 + y^2)/b)/log(a/b); "
                               "x*log(sqrt(x^2 + y^2)/b)/log(a/b)",
        "Flow/Exact pressure": ""}) for n in (24, 96)]
    assert order(results) / 2 > 2.5
    torque = 2 * np.pi * 0.01 / np.log(0.9 / 0.25)
    assert last(results[1], "forces", "mz") == pytest.approx([-torque, torque], rel=3e-3)


def test_a_viscosity_that_changes_in_time(run):
    results = [run(BOX, {"Mesh/Periodic": "x", "Mesh/Cells": "2, 16", "Scheme/Degree": 3, **TIGHT,
                         "Flow/Viscosity": "0.1 + t", "Flow/Initial velocity": "sin(pi*y); 0",
                         "Flow/Exact velocity": "sin(pi*y)*exp(-pi^2*(0.1*t + t^2/2)); 0",
                         "Time/Step": dt, "Time/End": 0.4}) for dt in (0.02, 0.0025)]
    assert order(results) / 3 > 1.9


def test_the_schemes_agree_at_second_order_and_keep_their_energy_budget(run):
    case = {"Mesh/Cells": "8, 8", "Scheme/Degree": 2, "Flow/Viscosity": CARREAU, **TIGHT,
            "Flow/Rotation": 2, "Flow/Body force": "20*t*sin(pi*y); 20*t*x^2", "Time/End": 0.4,
            **wall("ymax", "slip"), **wall("ymin", "weak no slip"), "Output/Energy budget": "true",
            "Time/Step": 0.02, "Output/Probes": "0.3, 0.8"}
    variants = [{}, TEXTBOOK,
                *({"Scheme/Formulation": name} for name in ("nonlinear", "conservative")),
                {"Time/Step": 0.01}, {"Time/Step": 0.005}]
    results = [run(BOX, {**case, **variant}, 1 + k % 2) for k, variant in enumerate(variants)]
    u = np.concatenate([last(result, "probes", "u") for result in results])
    assert u[1] == pytest.approx(u[0], rel=1e-8) and u == pytest.approx(u[0], rel=0.02)
    assert all(abs(result.summary["final.energy_defect"]) < 1e-8 for result in results)
    viscosity = read_last_fields(results[0].directory).values["viscosity"]
    assert 0.01 < viscosity.min() < 0.09 < viscosity.max() < 0.115


@pytest.mark.parametrize("law, words", [("0.01*(x - 0.5)", ["is -0.0", "at (0."]),
                                        ("0.1 - 0.01*shear_rate", ["shear_rate = ", "at (0."]),
                                        ("0.01/(t < 0.25)", ["is inf", "t = 0.3"])])
def test_a_viscosity_that_leaves_its_range_is_placed(run, law, words):
    assert run.attempt(BOX, {**wall("ymax", "velocity", "1; 0"), "Flow/Viscosity": law,
                             "Time/Step": 0.1}, 2).says(3, "Flow/Viscosity", *words)


def test_a_fluid_that_thickens_fast_gets_a_warning(run):
    assert run(BOX, {**wall("ymax", "velocity", "1; 0"), "Flow/Viscosity": "0.01*(1 + shear_rate)",
                     "Time/Step": 0.01, "Time/End": 0.05}).warns("Flow/Viscosity", "nonlinear")


@pytest.mark.parametrize("degree", [1, 2])
def test_the_ekman_layer_converges(run, degree):
    results = [run("vessels/ekman", {"Mesh/Cells": f"2, 2, {n}", "Scheme/Degree": degree, **TIGHT})
               for n in (24, 48)]
    assert order(results) == pytest.approx(degree + 1, abs=0.15)


def test_coriolis_turns_a_stream_clockwise_and_is_stable_at_any_step(run):
    case = {"Mesh/Periodic": "x, y", "Mesh/Cells": "4, 4", "Boundaries/Default": "", **TIGHT,
            "Flow/Rotation": 1, "Flow/Initial velocity": "1; 0",
            "Flow/Exact velocity": "cos(2*t); -sin(2*t)"}
    assert order([run(BOX, {**case, "Time/Step": dt, "Time/End": 1}) for dt in (0.02, 0.01)]
                 ) == pytest.approx(2, abs=0.1)
    long_steps = run(BOX, {**case, "Time/Step": 50, "Time/End": 500})
    assert long_steps.summary["final.kinetic_energy"] < 0.5


def test_water_at_rest_in_a_turning_tank_pushes_a_body_to_the_axis(run):
    result = run(BOX, {**STEADY, "Flow/Rotation": 30, "Flow/Rotation centre": "0.1, 0.5",
                       "Flow/Density": 1000, "Flow/Viscosity": 1e-6, "Output/Forces": "cork",
                       **body("cork", "(x - 0.6)^2 + (y - 0.5)^2 - 0.04"),
                       "Flow/Pressure reference point": "0.125, 0.5",
                       "Output/Probes": "0.125, 0.5; 1, 0.5"})
    assert result.summary["final.kinetic_energy"] < 1e-20
    assert last(result, "probes", "p") == pytest.approx([0, 450e3 * (0.81 - 0.025**2)], abs=1e-4)
    assert last(result, "forces", "fx") == pytest.approx(-9e5 * 0.5 * np.pi * 0.04, rel=1e-3)


def test_a_fluid_at_rest_in_the_world_turns_backwards_in_the_frame_with_no_pressure(run):
    backwards = "3*y - 2*z; z - 3*x; 2*x - y"
    result = run(BOX, {"Dimension": 3, "Mesh/Cells": "3, 3, 3", "Scheme/Degree": 2, **STEADY,
                       **TIGHT, "Flow/Rotation": "1, 2, 3", "Flow/Viscosity": 1,
                       "Flow/Exact pressure": 0, "Flow/Exact velocity": backwards,
                       **{key: value for side in ("xmin", "xmax", "ymin", "ymax", "zmin", "zmax")
                          for key, value in wall(side, "velocity", backwards).items()}})
    assert result.summary["final.velocity_error_l2"] < 1e-8
    assert result.summary["final.pressure_error_l2"] < 1e-7


def shear_thinning_start(n, cells=200, steps=20):
    """The speed on the axis after each twentieth of a unit of time, by finite differences. Their
    unknown is the stress, in which the law has no pole."""
    h, dt, fine = 0.5 / cells, 1 / steps / 20, []
    stress = np.zeros(cells)
    bending = (2 * np.eye(cells) - np.eye(cells, k=1) - np.eye(cells, k=-1)) / h**2
    bending[0, 0], bending[-1, -1] = 3 / h**2, 1 / h**2
    push = np.eye(cells)[-1] / h
    rate = np.zeros(cells)
    for _ in range(20 * steps):
        before = rate
        for _ in range(50):
            rate = (10 * stress)**(1 / n)
            slope = 10 / n * (10 * stress)**(1 / n - 1)
            change = np.linalg.solve(np.diag(slope) + dt * bending,
                                     rate - before + dt * (bending @ stress - push))
            stress = np.maximum(stress - change, 0)
            if np.abs(change).max() < 1e-10:
                break
        fine.append(h * rate.sum())
    return np.array(fine[19::20])


@pytest.mark.parametrize("unit, settings", [
    (1, {}), (1e3, {}), (1e-3, {"Scheme/Formulation": "conservative"}),
    (1, {"Scheme/Formulation": "nonlinear", "Time/Step": 0.005})], ids=str)
def test_a_power_law_starts_from_rest_in_any_unit_of_time(run, unit, settings):
    result = run(BOX, {"Mesh/Cells": "2, 16", "Mesh/Periodic": "x", "Scheme/Degree": 2,
                       "Flow/Viscosity": f"0.1/{unit}*(shear_rate*{unit})^-0.8",
                       "Flow/Body force": f"1/{unit}^2; 0", "Time/Step": 0.05 * unit,
                       "Time/End": unit, "Output/Probes": "0.5, 0.5", **settings})
    u = unit * result.table("probes")["u"].reshape(20, -1)[:, -1]
    # The first step is of first order, and errs by a few per cent of its own gain.
    assert u == pytest.approx(shear_thinning_start(0.2, 50), rel=0.01, abs=0.05 * u[0])
    assert result.warnings == []


def test_a_fluid_with_a_yield_stress_flows_again_after_a_rest(run):
    result = run(BOX, {"Mesh/Cells": "1, 16", "Mesh/Periodic": "x", "Scheme/Degree": 2,
                       "Flow/Viscosity": "1 + 0.25/shear_rate", "Time/Step": 0.02, "Time/End": 2,
                       "Flow/Body force": "if(t < 0.5, 0.1, 1); 0", "Output/Probes": "0.5, 0.5"})
    u = result.table("probes")["u"]
    assert abs(u[20]) < 1e-5 and u[-1] == pytest.approx(0.25**2 / 2, rel=0.01)


@pytest.mark.parametrize("n", [0.6, 1.4])
def test_a_steady_buoyant_power_law_leaves_its_rest(run, n):
    case = {"Ra": 1e4, "N": 8, "Flow/Viscosity": f"0.03*shear_rate^({n} - 1)"}
    steady = run("heat/cavity", case)
    marched = run("heat/cavity", {**case, "Time/Steady": "false", "Time/Step": 0.5,
                                  "Time/End": 500, "Time/Steady tolerance": 1e-6,
                                  "Scheme/Formulation": "nonlinear"})
    # The step is in tau, and so moves the answer by a part of the mesh's error.
    assert last(steady, "fluxes", "T_diffusive") == pytest.approx(
        last(marched, "fluxes", "T_diffusive"), rel=0.01)
