import numpy as np
import pytest
from cases import LEAN, publish, run, runs
from published import SCHAEFER_TUREK
from test_cavity import deviation
from vms_tools.fields import read_last_fields
from vms_tools.pictures import draw_field, panels

RISING = SCHAEFER_TUREK["2d-3"]


def test_refinement_needs_a_third_of_the_unknowns():
    axes, rows = panels(3), []
    for degree, panel, cycles in ((1, axes[0], range(2, 10)), (2, axes[1], range(7))):
        even = {"Mesh/Grading": "uniform", "Output/Checkpoint interval": -1,
                "Scheme/Degree": degree}
        folder = "refinement" + "-2" * (degree - 1)
        series = {"uniform": runs(folder, "cavity/steady",
                                  {"N": [n // degree for n in (32, 64, 128, 256)]}, even)}
        for name in ("kelly", "fine scales"):
            series[name] = runs(folder, "cavity/adaptive",
                                {"Refinement/Indicator": [name], "Refinement/Cycles": cycles}, even)

        target = deviation(series["uniform"][-1], 1000)
        for name, each in series.items():
            unknowns = [int(result.summary["unknowns"]) for result in each]
            errors = [deviation(result, 1000) for result in each]
            panel.loglog(unknowns, errors, "o-", label=name)
            # The error must stay below from there on, so that luck does not count.
            k = next((k for k in range(len(errors)) if max(errors[k:]) <= target), -1)
            rows.append({"degree": degree, "mesh": name, "unknowns": unknowns[k],
                         "deviation": errors[k]})
        panel.set(title=f"Degree {degree}", xlabel="unknowns", ylabel="deviation")
    draw_field(axes[2], read_last_fields(each[3].directory), "velocity", mesh=True)
    publish("refinement", rows, axes, digits=3)
    assert rows[-1]["deviation"] <= target and rows[-1]["unknowns"] <= rows[-3]["unknowns"] / 3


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
