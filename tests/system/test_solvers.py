"""The linear and the steady solver. These count iterations, and never time."""

import numpy as np
import pytest
from program import ROOT, TIGHT

LEAN = {"Output/Field interval": -1, "Output/Checkpoint interval": -1}
PLAIN = {"Solver/Coarse start": "false"}


def per_newton_step(result):
    return result.summary["linear_iterations"] / result.summary["newton_iterations"]


def test_steady_iterations_grow_more_slowly_than_any_one_level_methods(run):
    """With ILU alone they grow as the cells along a side do, and with the best modified ILU as the
    root of that: twofold. The bound for a multilevel method is in validation/test_iterations.py."""
    coarse, fine = (run("cavity/steady", {**LEAN, "N": n, "Re": 100}) for n in (64, 256))
    assert fine.summary["preconditioner"] == "two-level"
    assert fine.summary["newton_iterations"] <= 5
    assert per_newton_step(fine) < 2 * per_newton_step(coarse)


def test_the_cube_against_albensoeder_and_kuhlmann(run):
    lines = run("cavity/cube", {**LEAN, "Degree": 2}).table("lines")
    u, v = lines["u"][lines["line"] == 0], lines["v"][lines["line"] == 1]
    assert [u.min(), v.max(), v.min()] == pytest.approx([-0.2803833, 0.2466511, -0.4350186],
                                                        rel=0.02)


@pytest.mark.parametrize("case, settings, ranks", [
    ("cavity/steady", {"N": 32, "Refinement/Region": "if(y > 0.3, 1, 0) + if(y > 0.9, 1, 0)"}, 3),
    ("cavity/steady", {"N": 17, "Scheme/Degree": 3, "Re": 400}, 1),
    ("cavity/cube", {"N": 16, "Re": 200}, 2)])
def test_a_coarse_start_changes_only_the_iterations(run, case, settings, ranks):
    started, plain = (run(case, {**LEAN, **TIGHT, **settings, **more}, ranks)
                      for more in ({}, PLAIN))
    assert "Coarse start on" in started.out and "Coarse start" not in plain.out
    assert started.summary["cells"] == plain.summary["cells"] and not started.warnings
    assert started.summary["newton_iterations"] < plain.summary["newton_iterations"]
    assert np.abs(started.table("lines")["u"] - plain.table("lines")["u"]).max() < 1e-8


def test_a_fault_of_the_input_is_reported_once_despite_the_coarse_start(run):
    result = run.attempt("cavity/steady", {"N": 64, "Boundaries/ymax/Value": "1; -1"}, 2)
    assert result.says(2, "net flux")


def test_the_coarse_level_serves_a_mesh_file_that_was_never_refined(run):
    result = run(ROOT / "prm/own-geometry/step.prm", {**LEAN, **PLAIN})
    assert result.summary["preconditioner"] == "two-level" and per_newton_step(result) < 20


def test_long_steps_get_the_coarse_level_and_need_no_factorisation(run):
    result = run("cavity/cavity", {**LEAN, "N": 96, "Time/End": 20})
    assert result.summary["preconditioner"] == "two-level"
    assert np.median(result.table("history")["linear_iterations"]) < 30


@pytest.mark.parametrize("case, settings", [
    ("cavity/cube", {"N": 12, "Re": 100}),
    ("channel/developed", {"N": 16, "Time/End": 0.08, "Output/Average from": ""})])
def test_many_ranks_take_about_the_iterations_of_one(run, case, settings):
    one, many = (run(case, {**LEAN, **settings}, ranks).summary for ranks in (1, 7))
    assert many["linear_iterations"] <= 1.5 * one["linear_iterations"]
    assert many["final.kinetic_energy"] == pytest.approx(one["final.kinetic_energy"], rel=1e-5)
