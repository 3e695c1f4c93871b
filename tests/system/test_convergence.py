"""Orders of convergence, and solutions that the elements hold exactly."""

import numpy as np
import pytest
from program import TEXTBOOK, TIGHT, wall

HANGING = {"Refinement/Region": "if(x < 0.25 && y < 0.5, 1, 0)"}
WEAK = {**wall("ymin", "weak no slip"), **wall("ymax", "weak no slip")}

# Degree 2 holds this flow in space, so that only the error in time is left.
SWAYING = {"N": 4, "Re": 10, "Scheme/Degree": 2, "Time/End": 1, **TIGHT,
           "Flow/Initial velocity": "y^2; x^2", "Flow/Exact velocity": "y^2*cos(3*t); x^2*cos(3*t)",
           "Flow/Exact pressure": "0",
           "Flow/Body force": "-3*y^2*sin(3*t) + 2*x^2*y*cos(3*t)^2 - 0.2*cos(3*t); "
                              "-3*x^2*sin(3*t) + 2*y^2*x*cos(3*t)^2 - 0.2*cos(3*t)",
           **{f"Boundaries/{side}/Value": "y^2*cos(3*t); x^2*cos(3*t)"
              for side in ("xmin", "xmax", "ymin", "ymax")}}


def error(result):
    return result.summary["final.velocity_error_l2"]


def test_manufactured_solution_has_order_two_in_time(run):
    errors = [error(run("manufactured/s05", {"Steps": n}, 2)) for n in (16, 32, 64)]
    # From an independent implementation.
    assert errors == pytest.approx([2.089e-1, 5.118e-2, 1.228e-2], rel=1e-3)


@pytest.mark.parametrize("extra", [{}, {"Scheme/Formulation": "nonlinear"},
                                   {"Scheme/Fine scales": "dynamic"}], ids=str)
def test_order_two_with_varying_steps(run, extra):
    def adapted(k, more={}, ranks=1):
        return run("manufactured/manufactured", {
            **SWAYING, **extra, **more, "Time/Courant number": 0.1 / k, "Time/Step": 0.004 / k**2,
            "Time/Largest step": 0.04 / k, "Time/Step growth": 1.3}, ranks)

    coarse, fine = adapted(1), adapted(2, ranks=3)
    steps = coarse.table("history")["dt"][10:]
    assert steps.max() > 3 * steps.min() and fine.summary["time"] == 1
    worst = [each.table("history")["velocity_error_l2"].max() for each in (coarse, fine)]
    assert np.log2(worst[0] / worst[1]) > 1.8
    assert error(adapted(1, TEXTBOOK, 3)) == pytest.approx(error(coarse), rel=1e-4)


@pytest.mark.parametrize("degree", [1, 2])
@pytest.mark.parametrize("extra", [{}, HANGING, WEAK], ids=["plain", "hanging", "weak"])
def test_kovasznay_flow_has_optimal_order(run, degree, extra):
    def on(n, more={}, ranks=1):
        return error(run("kovasznay/kovasznay",
                         {"N": n // degree, "Scheme/Degree": degree, **extra, **more}, ranks))

    coarse = on(32)
    assert np.log2(coarse / on(64, ranks=3)) > degree + 0.8
    assert on(32, TEXTBOOK, 3) == pytest.approx(coarse, rel=1e-5)


def test_degree_three(run):
    errors = [error(run("kovasznay/kovasznay", {"N": n, "Scheme/Degree": 3})) for n in (5, 10)]
    assert np.log2(errors[0] / errors[1]) > 3.7


@pytest.mark.parametrize("extra, ranks", [
    ({}, 1), (TEXTBOOK, 2), ({"Scheme/Formulation": "nonlinear"}, 1), (HANGING, 3), (WEAK, 1),
    (wall("xmax", "outflow"), 1), ({"Mesh/Cells": "1, 2"}, 4), ({"Mesh/Grading": "tanh 1"}, 1),
    ({"Mesh/Cells": "1, 2", "Solver/Preconditioner": "ilu"}, 3),
    ({"Mesh/Cells": "1, 2", "Solver/Preconditioner": "direct"}, 3)], ids=str)
def test_poiseuille_flow_is_exact(run, extra, ranks):
    summary = run("poiseuille/poiseuille", extra, ranks).summary
    assert summary["final.velocity_error_l2"] < 1e-9 and summary["final.pressure_error_l2"] < 1e-9


def test_time_dependent_traction_accelerates_a_plug(run):
    summary = run("poiseuille/poiseuille", {
        "Boundaries/Default": "slip", **wall("xmin", "traction", "4*t; 0"), "Time/Steady": "false",
        "Time/Step": 0.01, "Flow/Exact velocity": "t^2; 0", "Flow/Exact pressure": "2*t*(2 - x)",
        "Solver/Tolerance": 1e-10}).summary
    # Only the first step, which has order 1, errs: by 1.5 dt^2 in the end.
    assert summary["final.velocity_error_l2"] == pytest.approx(1.5e-4 * 2**0.5, rel=1e-3)
    assert summary["final.pressure_error_l2"] < 1e-7


@pytest.mark.parametrize("formulation", ["oseen", "nonlinear", "supg", "conservative"])
@pytest.mark.parametrize("s", [0, 0.5, 1])
def test_energy_identity_closes(run, formulation, s):
    history = run("decay/decay", {**TIGHT, "N": 12, "C": 1, "Time/End": 0.2,
                                  "Flow/Body force": "y; 0", "Scheme/Formulation": formulation,
                                  "Scheme/Convection form": s}).table("history")
    assert np.abs(history["energy_defect"]).max() < 1e-8 * history["viscous_dissipation"].min()
    assert np.abs(history["transport"]).max() < 1e-12
    # The first two steps of conservative have s = 1.
    first = 2 if formulation == "conservative" else 0
    assert (np.abs(history["t1"][first:]).max() == 0) == (s == 0.5)


def test_default_tolerance_gives_an_accurate_pressure(run):
    probes = ";".join(f"{x}, {y}, {x / 2}" for x in range(6) for y in (0.1, 0.7, 1.5))
    settings = {"N": 16, "Time/End": 0.04, "Output/Probes": probes}
    usual, tight = (run("channel/channel", {**settings, **extra}, 2).table("probes")["p"][-180:]
                    for extra in ({}, TIGHT))
    assert (usual - tight).std() < 0.01 * tight.std()
