"""Scalars that drive the flow."""

import numpy as np
import pytest
from program import BOX, DATA, ROOT, STEADY, TIGHT
from test_scalars import STILL, last_fluxes, scalar

HEATED = DATA / "heated.prm"


def orders(results):
    errors = np.array([[result.summary[f"final.{name}_error_l2"] for name in ("velocity", "T")]
                       for result in results])
    return np.log2(errors[0] / errors[1])


def nusselt(result, Ra, Pr=0.71):
    return (last_fluxes(result, "T_diffusive") / last_fluxes(result, "area"))[1] * np.sqrt(Ra * Pr)


@pytest.mark.parametrize("degree, cells", [(1, 32), (2, 16), (3, 8)])
def test_order_in_space(run, degree, cells):
    results = [run(HEATED, {**STEADY, "Scheme/Degree": degree, "N": n}) for n in (cells, 2 * cells)]
    assert min(orders(results)) > degree + 0.85


@pytest.mark.parametrize("formulation", ["oseen", "conservative", "nonlinear"])
def test_order_in_time(run, formulation):
    results = [run(HEATED, {"w": 3, "Scheme/Degree": 4, "N": 6, "Scheme/Formulation": formulation,
                            "Time/Step": dt}) for dt in (0.025, 0.0125)]
    assert orders(results) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("Ra, N, expected", [
    (1e3, 32, 1.118), (1e4, 32, 2.24475), (1e5, 32, 4.52164), (1e6, 64, 8.8252), (1e7, 64, 16.523),
    (1e8, 64, 30.23)])
def test_the_heated_cavity_from_rest(run, Ra, N, expected):
    """The values are de Vahl Davis's (1983), Hortmann's (1990) and Le Quere's (1991)."""
    result = run("heat/cavity", {"Ra": Ra, "N": N})
    assert nusselt(result, Ra) == pytest.approx(expected, rel=0.005) and not result.warnings


@pytest.mark.parametrize("marching", [{}, {"Time/Steady": "false", "Time/Step": 0.5,
                                           "Time/End": 20}])
def test_kelvin_and_si_units_change_only_the_pressure(run, marching):
    """Air in a box of 3 cm, at about 20 degrees Celsius."""
    def air(middle):
        return run("heat/cavity", {
            "N": 16, **marching, "Mesh/Upper corner": "0.03, 0.03", "Flow/Viscosity": 1.5e-5,
            **({"Time/Step": 0.02, "Time/End": 1} if marching else {}),
            "Output/Lines": "0.01, 0, 0.01, 0.03", **scalar(
                {"Diffusivity": 2.1e-5, "Buoyancy": "0; 9.81/293",
                 "Initial value": middle if marching else ""},
                xmin=("value", middle + 5), xmax=("value", middle - 5))}, 2).table("lines")

    zero, kelvin = air(0), air(293)
    assert np.abs(kelvin["u"] - zero["u"]).max() < 1e-5 * zero["u"].max()
    assert kelvin["T"] - 293 == pytest.approx(zero["T"], abs=1e-4)
    assert kelvin["p"] - zero["p"] == pytest.approx(9.81 * (zero["y"] - 0.015), abs=1e-6)


def test_the_onset_of_rolls(run):
    def growth(Ra):
        history = run("heat/rolls", {"Ra": Ra, "N": 16, "Push": 1e-3, "Time/Steady": "false",
                                     "Time/Step": 0.5, "Time/End": 60, **TIGHT}).table("history")
        return np.log(history["kinetic_energy"][-1] / history["kinetic_energy"][-21])

    below, above = growth(1690), growth(1730)
    assert np.interp(0, [below, above], [1690, 1730]) == pytest.approx(1707.76, rel=0.005)


@pytest.mark.parametrize("Ra, Pr, expected", [(2500, 0.71, 1.475), (1e4, 0.71, 2.661),
                                              (5000, 7, 2.112)])
def test_rolls_against_clever_and_busse(run, Ra, Pr, expected):
    result = run("heat/rolls", {"Ra": Ra, "Pr": Pr})
    assert nusselt(result, Ra, Pr) == pytest.approx(expected, rel=0.01)


def test_an_unstable_state_of_rest_warns(run):
    assert run("heat/rolls", {"Push": 0}).warns("at rest", "unstable")


LAYERED = {**STILL, "Flow/Viscosity": 1e-3, "Time/Step": 0.2, "Time/End": 4,
           "Mesh/Grading": "cosine", **scalar(
               {"Diffusivity": 1e-3, "Buoyancy": "0; 1", "Initial value": "300 + y"},
               ymin=("value", 300), ymax=("value", 301))}


def speed(result):
    return np.sqrt(2 * result.summary["final.kinetic_energy"])


def test_a_layered_fluid_stays_at_rest(run):
    """At degree 1 the pressure cannot be the parabola that it should."""
    assert speed(run(BOX, {**LAYERED, **TIGHT, "Scheme/Degree": 2})) < 1e-11
    coarse, fine = (speed(run(BOX, {**LAYERED, "Mesh/Cells": f"{n}, {n}"})) for n in (16, 32))
    assert coarse < 1e-4 and fine < coarse / 4


def test_a_layering_limits_the_step(run):
    stirred = {**LAYERED, "Flow/Initial noise": 1e-4, "Scheme/Degree": 2, "Time/End": 200}
    assert run(BOX, {**stirred, "Time/Step": 4, "Time/End": 8}).warns("layered", "below 1")
    adapted = run(BOX, {**stirred, "Time/Courant number": 1})
    assert adapted.table("history")["dt"].max() < 1.01 and speed(adapted) < 1e-5


def test_the_energy_budget_counts_the_work_of_buoyancy(run):
    history = run("heat/cavity", {"Ra": 1e4, "N": 16, "Output/Energy budget": "true", **TIGHT}
                  ).table("history")
    assert history["forcing_work"] == pytest.approx(history["viscous_dissipation"], rel=0.01)
    assert abs(history["energy_defect"][0]) < 1e-8 * history["forcing_work"][0]


def test_two_halves_of_a_temperature_drive_a_cube_as_the_whole_does(run):
    """The Nusselt number is that of Tric, Labrosse and Betrouni (2000)."""
    cube = {"Dimension": 3, "Ra": 1e4, "Mesh/Cells": "6, 6, 6", "Scalars/T/Buoyancy": "0; 1; 0"}
    whole = run("heat/cavity", cube, 2)
    halves = run("heat/cavity", {**cube, "Scalars/T/Buoyancy": "0; 0.5; 0", **scalar(
        {"Diffusivity": "1/sqrt(Ra*Pr)", "Buoyancy": "0; 0.05; 0"}, "salt", xmin=("value", 40),
        xmax=("value", 30))})
    assert nusselt(whole, 1e4) == pytest.approx(2.054, rel=0.01)
    assert nusselt(halves, 1e4) == pytest.approx(nusselt(whole, 1e4), rel=1e-5)
    assert whole.summary["preconditioner"] == "two-level"


def test_a_stopped_steady_solve_goes_on_and_refines(run):
    settings = {"Ra": 1e5, "N": 18, "Refinement/Cycles": 1, "Refinement/Indicator": "kelly"}
    stopped = run("heat/cavity", {**settings, "Time/Wall time limit": 1e-6})
    assert stopped.summary["status"] == "stopped"
    resumed = run("heat/cavity", settings, 2, stopped.directory, ["--resume"])
    assert nusselt(resumed, 1e5) == pytest.approx(4.52164, rel=0.005)
    assert resumed.summary["cells"] > 81


def test_mixed_convection_on_a_gmsh_mesh_is_the_same_steady_and_marching(run):
    settings = {"Flow/Viscosity": 0.01, "Output/Fluxes": "inlet, cylinder", **scalar(
        {"Diffusivity": 0.01, "Buoyancy": "0.05; 0", "Reference value": 290, "Initial value": 290},
        inlet=("value", 290), cylinder=("value", 300))}
    steady, marched = (run(ROOT / "prm/own-geometry/cylinder.prm", {**settings, **more}) for more in
                       (STEADY, {"Time/Steady": "false", "Time/Step": 0.2, "Time/End": 20}))
    assert nusselt(steady, 1) == pytest.approx(nusselt(marched, 1), rel=0.01)


@pytest.mark.parametrize("marching", [{}, {"Time/Steady": "false", "Time/End": 0.01}])
def test_an_open_domain_in_kelvin_needs_its_reference(run, marching):
    settings = {"Flow/Viscosity": 0.01, "Scheme/Degree": 1, **marching, **scalar(
        {"Diffusivity": 0.01, "Buoyancy": "0.001; 0", "Initial value": 290 if marching else ""},
        inlet=("value", 290), cylinder=("value", 300))}
    case = ROOT / "prm/own-geometry/cylinder.prm"
    assert run(case, settings).warns("Scalars/T", "Reference value")
    assert not run(case, {**settings, "Scalars/T/Reference value": 290}).warnings
