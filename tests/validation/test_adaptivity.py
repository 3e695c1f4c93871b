import numpy as np
import pytest
from cases import BOX, LEAN, near, publish, run, runs
from published import SCHAEFER_TUREK, SCHAEFER_TUREK_PER_CENT
from vms_tools.pictures import panels

RISING = SCHAEFER_TUREK["2d-3"]


@pytest.mark.quick
def test_adapted_steps_have_the_error_of_bdf2(once):
    """A stream of speed 1 + t carries a wave, which decays."""
    result = once(BOX, {
        "Mesh/Cells": "12, 1", "Mesh/Periodic": "x, y", "Scheme/Degree": 3, "Flow/Viscosity": 0.01,
        "Flow/Initial velocity": "1; sin(2*pi*x)", "Flow/Body force": "1; 0", "Time/Step": 1e-4,
        "Time/Courant number": 0.2, "Output/Probes": "0, 0; 0.25, 0", "Solver/Tolerance": 1e-9})
    history, v = result.table("history"), result.table("probes")["v"]
    assert history["dt"].max() > 1.5 * history["dt"][-1]
    # A step that turns the wave by an angle errs by a third of its cube, to leading order.
    leading = np.sum((2 * np.pi * (1 + history["time"]) * history["dt"])**3) / 3
    exact = np.exp(-0.01 * 4 * np.pi**2 - 2j * np.pi * 1.5)
    near("error of the wave", abs((v[-1] + 1j * v[-2]) / exact - 1), 0, by=1.2 * leading)


def roughness(forces):
    """How far each drag lies from the line through its two neighbours, after the start."""
    t, cd = forces["time"], forces["cd"]
    line = cd[:-2] + (cd[2:] - cd[:-2]) * (t[1:-1] - t[:-2]) / (t[2:] - t[:-2])
    return np.abs(cd[1:-1] - line)[t[1:-1] > 0.5].max()


def rising(name, settings):
    return run(f"steps/{name}", "schaefer-turek/2d-3", {**LEAN, **settings})


def remeshed():
    return rising("remeshed", {"Time/Step": 2.5e-3, "Around": 24, "Refinement/Interval": 100,
                               "Refinement/Maximum level": 3, "Refinement/Cell budget": 4000})


def check_peak(label, result, name):
    near(f"{label} {name}", result.summary[f"forces.cylinder.{name}"], RISING[name],
         per_cent=SCHAEFER_TUREK_PER_CENT["2d-3"][name])


def test_adapted_steps():
    # The default tolerance leaves a noise of 2e-3 in the drag, which would hide a spike.
    tight = {"Solver/Tolerance": 1e-7}
    results = {"fixed": rising("fixed", tight),
               "adapted": rising("adapted", {**tight, "Time/Courant number": 1.5,
                                             "Time/Largest step": 0.02}),
               "remeshed": remeshed()}
    axes, rows = panels(2), []
    for name, result in results.items():
        forces = result.table("forces")
        rows.append({"run": name, "steps": len(forces["cd"]), "largest jump": roughness(forces),
                     **{f"{key} off %": 100 * (result.summary[f"forces.cylinder.{key}"] / value - 1)
                        for key, value in RISING.items()}})
        if name in ("fixed", "adapted"):
            axes[0].semilogy(forces["time"], result.table("history")["dt"], label=name)
            axes[1].plot(forces["time"], forces["cd"], "-" if name == "fixed" else "--")
    axes[0].set(xlabel="time", ylabel="step")
    axes[1].set(xlabel="time", ylabel="cd")
    publish("steps", rows, axes, digits=3)
    fixed, adapted = rows[:2]
    for label, result in results.items():
        for name in RISING:
            check_peak(label, result, name)
    assert adapted["steps"] < fixed["steps"] and adapted["largest jump"] < 1e-3
    assert all(abs(adapted[f"{key} off %"]) <= abs(fixed[f"{key} off %"]) + 0.01 for key in RISING)


def test_dynamic_fine_scales_do_not_feel_the_step():
    exact = "1 - exp(L*x)*cos(2*pi*y); L/(2*pi)*exp(L*x)*sin(2*pi*y)"
    steps, axes, rows = [1e-1, 1e-2, 1e-3, 1e-4], panels(2), []
    settings = {**LEAN, "N": 16, "Time/Steady": "false", "Time/End": 3,
                "Flow/Initial velocity": exact}
    for kind in ("quasi-static", "dynamic"):
        series = runs("subscales", "kovasznay/kovasznay",
                      {"Scheme/Fine scales": [kind], "Time/Step": steps}, settings)
        for panel, name in zip(axes, ("velocity", "pressure")):
            errors = [each.summary[f"final.{name}_error_l2"] for each in series]
            rows.append({"fine scales": kind, "error": name, **dict(zip(map(str, steps), errors))})
            panel.loglog(steps, errors, "o-", label=kind)
            panel.set(xlabel="step", ylabel=f"{name} error")
    publish("subscales", rows, axes, digits=3)
    # A steady state does not hold the step. What is left of the start has decayed by t = 3.
    for row in rows[2:]:
        near(f"{row['error']} error with dynamic fine scales", [row[str(dt)] for dt in steps],
             row["0.1"], per_cent=1)
