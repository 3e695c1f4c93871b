import numpy as np
import pytest
from cases import LEAN, publish, run, runs
from published import CAVITY, SCHAEFER_TUREK
from vms_tools.fields import read_last_fields
from vms_tools.pictures import draw_field, panels

RISING = SCHAEFER_TUREK["2d-3"]


def cavity(case, varied, settings):
    """The runs, then the unknowns and the deviation from Botella and Peyret in all their cycles."""
    y, u, x, v = CAVITY[1000]
    probes = ";".join([f"0.5,{each}" for each in y] + [f"{each},0.5" for each in x])
    series = runs("refinement", case, varied, {
        "Mesh/Grading": "uniform", "Output/Probes": probes, "Output/Checkpoint interval": -1,
        "Solver/Tolerance": 1e-7, **settings})
    unknowns, errors = [], []
    for result in series:
        found = {name: result.table("probes")[name].reshape(-1, len(u + v)) for name in "uv"}
        errors += list(abs(np.hstack([found["u"][:, :len(u)], found["v"][:, len(u):]]) -
                           (u + v)).max(axis=1))
        unknowns += list(result.table("history")["unknowns"].astype(int))
    return series, unknowns, errors


def test_refinement_against_uniform_meshes():
    axes, rows = panels(3), []
    for degree, panel in zip((1, 2), axes):
        _, sizes, targets = cavity("cavity/steady", {
            "Scheme/Degree": [degree], "N": [n // degree for n in (32, 64, 128, 256)]}, {})
        panel.loglog(sizes, targets, "ko-", label="uniform")
        for name in ("kelly", "fine scales"):
            series, unknowns, errors = cavity(
                "cavity/adaptive", {"Scheme/Degree": [degree], "Refinement/Indicator": [name]},
                {"Refinement/Cycles": 22 - 5 * degree})
            panel.loglog(unknowns, errors, ".-", label=name)
            rows.append({"degree": degree, "indicator": name})
            for size, target in zip(sizes[1:], targets[1:]):
                # The error must stay below from there on, so that luck does not count.
                rows[-1][f"share of {size}"] = next(
                    (n / size for k, n in enumerate(unknowns) if max(errors[k:]) <= target), None)
        panel.set(title=f"Degree {degree}", xlabel="unknowns", ylabel="deviation")
    draw_field(axes[2], read_last_fields(series[0].directory), "velocity", mesh=True)
    publish("refinement", rows, axes, digits=2)
    shares = [row["share of 49923"] for row in rows[1::2]]
    assert max(shares) < 1
    if min(shares) > 1 / 3:
        pytest.xfail("The aim is a third of the uniform mesh's unknowns.")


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
