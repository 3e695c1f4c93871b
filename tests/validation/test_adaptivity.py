import numpy as np
import pytest
from cases import LEAN, publish, run, runs
from published import SCHAEFER_TUREK
from vms_tools.pictures import panels

RISING = SCHAEFER_TUREK["2d-3"]


def roughness(forces):
    """How far each drag lies from the line through its two neighbours, after the start."""
    t, cd = forces["time"], forces["cd"]
    line = cd[:-2] + (cd[2:] - cd[:-2]) * (t[1:-1] - t[:-2]) / (t[2:] - t[:-2])
    return np.abs(cd[1:-1] - line)[t[1:-1] > 0.5].max()


def test_adapted_steps():
    def rising(name, settings):
        return run(f"steps/{name}", "schaefer-turek/2d-3", {**LEAN, **settings})

    results = {"fixed": run("schaefer-turek/2d-3", "schaefer-turek/2d-3"),
               "adapted": rising("adapted", {"Time/Courant number": 1.5,
                                             "Time/Largest step": 0.02}),
               "remeshed": rising("remeshed", {"Time/Step": 2.5e-3, "Around": 24,
                                               "Refinement/Interval": 100,
                                               "Refinement/Maximum level": 2,
                                               "Refinement/Cell budget": 2000})}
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
    assert all(row["0.0001"] == pytest.approx(row["0.1"], rel=0.02) for row in rows[2:])
