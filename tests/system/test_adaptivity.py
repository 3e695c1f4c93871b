"""Steps and meshes that adapt."""

import numpy as np
import pytest
from program import DATA, TEXTBOOK, TIGHT
from test_restart import series


def test_steps_from_rest_land_on_output_times_without_a_short_one(run):
    result = run("cavity/cavity", {"N": 12, "Time/Step": 1e-3, "Time/End": 2,
                                   "Time/Courant number": 1, "Output/Field period": 0.5})
    history = result.table("history")
    ratios = history["dt"][1:] / history["dt"][:-1]
    assert 0.75 < ratios.min() and ratios.max() < 1.1 + 1e-9
    assert history["courant"][-10:] == pytest.approx(1, abs=0.1)
    assert series(result) == pytest.approx([0.5, 1, 1.5, 2])


def test_a_failed_step_is_repeated_smaller(run):
    hard = {"N": 12, "Time/Step": 0.5, "Time/End": 0.5, "Time/Largest step": 0.5,
            "Scheme/Formulation": "nonlinear", "Solver/Maximum Newton iterations": 3}
    assert run.attempt("decay/decay", hard).says(3, "Newton")
    result = run("decay/decay", {**hard, "Time/Courant number": 100}, 2)
    assert "is repeated" in result.out and result.summary["time"] == 0.5


@pytest.mark.parametrize("indicator", ["fine scales", "kelly"])
def test_adaptation_carries_an_exact_solution_and_its_mean(run, indicator):
    result = run("poiseuille/poiseuille", {
        "Mesh/Periodic": "", "Time/Steady": "false", "Time/End": 0.1, "Output/Average from": 0,
        "Flow/Initial velocity": "4*y*(1 - y); 0", "Refinement/Interval": 2, **TIGHT,
        "Refinement/Indicator": indicator, "Refinement/Coarsen fraction": 0.4,
        "Refinement/Cell budget": 150, "Output/Lines": "1, 0, 1, 1"}, 3)
    history, line = result.table("history"), result.table("lines")
    assert len(set(history["unknowns"])) > 2 and history["velocity_error_l2"].max() < 1e-8
    assert line["mean_u"] == pytest.approx(4 * line["y"] * (1 - line["y"]), abs=1e-7)
    assert result.summary["cells"] <= 150


@pytest.mark.parametrize("extra", [{}, {"Scheme/Degree": 2, "Boundaries/Default": "slip"}], ids=str)
def test_hanging_and_periodic_nodes_in_3d_on_any_ranks(run, extra):
    settings = {"Mesh/Cells": "3, 3, 2", "Time/End": 0.04, **TIGHT, **extra,
                "Refinement/Region": "if(x < 2 && y < 1 && z < 1.5, 1, 0)"}
    energies = [run(DATA / "small-channel.prm", {**settings, **more}, ranks)
                .summary["final.kinetic_energy"]
                for more, ranks in (({}, 1), ({}, 3), (TEXTBOOK, 2))]
    assert np.ptp(energies) < 1e-9 * energies[0]


def test_refinement_near_a_boundary_and_level_limits(run):
    def cells(settings):
        return run("cavity/steady", {"N": 4, "Re": 10, **settings}, 2).summary["cells"]

    assert cells({"Refinement/Boundaries": "ymax"}) == 12 + 16
    assert cells({"Refinement/Cycles": 3, "Refinement/Refine fraction": 1,
                  "Refinement/Coarsen fraction": 0, "Refinement/Maximum level": 1}) == 64
    assert cells({"Refinement/Cycles": 2, "Refinement/Refine fraction": 0,
                  "Refinement/Coarsen fraction": 1, "Refinement/Minimum level": 1}) == 64
