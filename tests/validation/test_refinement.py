"""How many unknowns an adapted mesh needs, to match a uniform one."""

import numpy as np
import pytest
from cases import near, publish, runs
from published import CAVITY, SCHAEFER_TUREK, SCHAEFER_TUREK_PER_CENT
from vms_tools.fields import read_last_fields
from vms_tools.pictures import draw_field, panels

TIGHT = {"Output/Checkpoint interval": -1, "Solver/Tolerance": 1e-8}
INDICATORS = ["kelly", "fine scales"]


def curve(series, errors_of):
    """The unknowns and the errors, in all cycles of all runs."""
    return (np.concatenate([each.table("history")["unknowns"] for each in series]).astype(int),
            np.concatenate([errors_of(each) for each in series]))


def shares(adapted, uniform):
    """Of the two finest uniform meshes. The error must stay below, so that luck does not count."""
    unknowns, errors = adapted
    return {f"share of {size}": next((n / size for k, n in enumerate(unknowns)
                                      if errors[k:].max() <= target), None)
            for size, target in list(zip(*uniform))[-2:]}


@pytest.mark.quick
def test_an_adapted_mesh_gives_the_published_drag(once):
    result = once("schaefer-turek/adaptive", {"Refinement/Cycles": 6})
    errors = abs(result.table("forces")["cd"] - SCHAEFER_TUREK["2d-1"]["mean_cd"])
    near("drag", result.table("forces")["cd"][-1], SCHAEFER_TUREK["2d-1"]["mean_cd"],
         per_cent=SCHAEFER_TUREK_PER_CENT["2d-1"]["mean_cd"])
    # On uniform meshes, a force at degree 2 gains at best the square of the growth in unknowns.
    unknowns = result.table("history")["unknowns"]
    assert errors[-1] < errors[0] * (unknowns[0] / unknowns[-1])**2


def test_cylinder():
    def error_of(name):
        exact = SCHAEFER_TUREK["2d-1"][f"mean_{name}"]
        return lambda result: abs(result.table("forces")[name] / exact - 1)

    def cylinder(varied):
        return runs("refinement", "schaefer-turek/adaptive", varied, TIGHT)

    axes, rows = panels(3), []
    for degree, panel in zip((1, 2), axes):
        uniform = cylinder({"Scheme/Degree": [degree], "Refinement/Cycles": [0],
                            "Mesh/Refinements": range(5 - degree)})
        adapted = cylinder({"Scheme/Degree": [degree], "Refinement/Cycles": [18 - 4 * degree],
                            "Refinement/Indicator": INDICATORS})
        panel.loglog(*curve(uniform, error_of("cd")), "ko-", label="uniform")
        for name, result in zip(INDICATORS, adapted):
            panel.loglog(*curve([result], error_of("cd")), ".-", label=name)
            rows += [{"error": force, "degree": degree, "indicator": name,
                      **shares(curve([result], error_of(force)), curve(uniform, error_of(force)))}
                     for force in ("cd", "cl")]
        panel.set(title=f"Degree {degree}", xlabel="unknowns", ylabel="relative error of Cd")
    shown = cylinder({"Refinement/Cycles": [6]})[0]
    draw_field(axes[2], read_last_fields(shown.directory), "velocity", mesh=True)
    axes[2].set(xlim=(0, 0.6), title="Degree 2, after six cycles")
    publish("refinement", rows, axes, digits=2)
    assert all(row["share of 169680"] < 1 / 3 for row in rows
               if (row["error"], row["indicator"]) == ("cd", "fine scales"))


def test_cavity():
    y, u, x, v = CAVITY[1000]
    probes = ";".join([f"0.5,{each}" for each in y] + [f"{each},0.5" for each in x])

    def deviation(result):
        found = {name: result.table("probes")[name].reshape(-1, len(u + v)) for name in "uv"}
        both = np.hstack([found["u"][:, :len(u)], found["v"][:, len(u):]])
        return abs(both - (u + v)).max(axis=1)

    def cavity(case, varied):
        settings = {**TIGHT, "Mesh/Grading": "uniform", "Output/Probes": probes}
        return curve(runs("refinement-cavity", case, varied, settings), deviation)

    rows = []
    for degree in (1, 2):
        uniform = cavity("cavity/steady",
                         {"Scheme/Degree": [degree], "N": [64 // degree, 128 // degree]})
        rows += [{"degree": degree, "indicator": name, **shares(cavity("cavity/adaptive", {
            "Scheme/Degree": [degree], "Refinement/Indicator": [name],
            "Refinement/Cycles": [22 - 5 * degree]}), uniform)} for name in INDICATORS]
    publish("refinement-cavity", rows, digits=2)
    assert all(row["share of 49923"] < 1 for row in rows[1::2])
