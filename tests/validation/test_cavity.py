import numpy as np
import pytest
from cases import LEAN, PUBLISHED, has_order, near, publish, runs
from published import CAVITY, CAVITY_EXTREMES
from vms_tools.fields import read_last_fields
from vms_tools.pictures import panels
from vms_tools.runs import FIVE_SCHEMES

# Botella and Peyret's values are exact for our purpose. Ghia's and Erturk's come from second-order
# differences, and Ghia's are 0.018 from the exact ones at Re 1000.
BOUNDS = {100: 0.015, 1000: 1e-3, 5000: 0.02, 10000: 0.02}


def deviation(run, Re):
    y, u, x, v = CAVITY[Re]
    upright, level = run.table("lines").groups().values()
    return max(np.abs(np.interp(y, upright["y"], upright["u"]) - u).max(),
               np.abs(np.interp(x, level["x"], level["v"]) - v).max())


def extremes(run):
    upright, level = run.table("lines").groups().values()
    return np.array([upright["u"].min(), level["v"].max(), level["v"].min()])


@pytest.mark.quick
def test_the_shipped_case(once):
    near("deviation at Re 1000", deviation(once("cavity/steady"), 1000), 0, by=BOUNDS[1000])


def test_lesson_7():
    """The centrelines converge at order 2, and the fine scales are largest in the lid's corners."""
    series = runs("cavity-lesson", "cavity/steady", {"N": [16, 32, 64, 128]},
                  {"Output/Fine scales": "true"})
    deviations = [deviation(run, 1000) for run in series]
    publish("cavity-lesson", [dict(zip(("16²", "32²", "64²", "128²"), deviations))], digits=2)
    for coarse, fine in zip(deviations[1:], deviations[2:]):
        has_order("centrelines", np.log2(coarse / fine), 2)
    fields = read_last_fields(series[-1].directory)
    x, y = fields.points[np.linalg.norm(fields.values["fine_velocity"], axis=1).argmax(), :2]
    assert y > 0.99 and min(x, 1 - x) < 0.01


def test_steady_centrelines():
    axes, rows = panels(2), []
    for Re in BOUNDS:
        series = runs("cavity", "cavity/steady", {"Re": [Re], "Scheme/Formulation":
                                                  ["oseen", "nonlinear"]})
        rows += [{**run.values, "deviation": deviation(run, Re),
                  "iterations": int(run.summary["newton_iterations"]),
                  "seconds": run.summary["wall_seconds"]} for run in series]
        if Re in CAVITY_EXTREMES:
            for run in series:
                near(f"extremes at Re {Re}", extremes(run), CAVITY_EXTREMES[Re], by=BOUNDS[1000])
        upright, level = series[0].table("lines").groups().values()
        y, u, x, v = CAVITY[Re]
        axes[0].plot(upright["u"], upright["y"], label=f"Re {Re}")
        axes[1].plot(level["x"], level["v"])
        axes[0].plot(u, y, **PUBLISHED)
        axes[1].plot(x, v, **PUBLISHED)
    axes[0].set(xlabel="u on x = 0.5", ylabel="y")
    axes[1].set(xlabel="x", ylabel="v on y = 0.5")
    publish("cavity", rows, axes, digits=2)
    for row in rows:
        near(f"deviation at Re {row['Re']}", row["deviation"], 0, by=BOUNDS[row["Re"]])


def march(Re, end, schemes, cells=128, order=2, more={}):
    """A row for each scheme. The probes lie under the upstream end of the lid."""
    settings = {**LEAN, "Time/End": end, "Time/Steady tolerance": 1e-5,
                "Output/Probes": "0.02, 0.98; 0.05, 0.99; 0.1, 0.995; 0.2, 0.99", **more}
    varied = {"Re": [Re], "N": [cells], "Scheme/Extrapolation order": [order], "scheme": schemes}
    for run in runs("cavity-fade" if more else "cavity-march", "cavity/cavity", varied, settings):
        u = run.table("probes")["u"].reshape(-1, 4)
        yield {"Re": Re, "cells": f"{cells}²", "order": order, "scheme": run.values["scheme"],
               "time": run.summary["time"],
               "change a step": np.abs(np.diff(u[-10:], axis=0)).max(),
               "deviation": deviation(run, Re),
               "seconds": run.summary["wall_seconds"]}


def check_that_it_does_not_swing(row):
    """At Re 5000 the flow tends to a stable steady state. What has crept towards it for a time t
    changes by no more than dt / t in a step, in units of the lid's speed."""
    near(f"change of u in a step, {row['scheme']} at Re 5000", row["change a step"], 0,
         by=0.5 / row["time"])


def test_marching_with_the_papers_steps():
    rows = [*march(100, 200, FIVE_SCHEMES), *march(1000, 200, FIVE_SCHEMES),
            *march(5000, 100, FIVE_SCHEMES), *march(5000, 100, ["oseen-0.5"], order=1),
            *march(5000, 50, ["oseen-1"], cells=200), *march(10000, 60, FIVE_SCHEMES)]
    publish("cavity-march", rows, digits=3)
    for row in rows:
        if row["Re"] <= 1000:
            assert row["time"] < 200, row
            near(f"deviation of {row['scheme']}", row["deviation"], 0, by=BOUNDS[row["Re"]])
        elif row["Re"] == 5000 and (row["order"] == 1 or "nonlinear" in row["scheme"]):
            check_that_it_does_not_swing(row)


@pytest.mark.miss
def test_the_papers_scheme_does_not_swing_at_re_5000():
    check_that_it_does_not_swing(*march(5000, 100, ["oseen-0.5"]))


def test_the_fade_settles_re_5000_at_the_papers_step():
    rows = list(march(5000, 600, ["conservative-0.5", "oseen-0.5"],
                      more={"Scheme/Fade extrapolation": "true"}))
    publish("cavity-fade", rows, digits=3)
    assert all(row["time"] < 600 and row["deviation"] < 0.01 for row in rows)
