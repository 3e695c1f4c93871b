import numpy as np
from cases import LEAN, PUBLISHED, publish, runs
from published import CAVITY
from vms_tools.pictures import panels
from vms_tools.runs import FIVE_SCHEMES


def deviation(run, Re):
    y, u, x, v = CAVITY[Re]
    upright, level = run.table("lines").groups().values()
    return max(np.abs(np.interp(y, upright["y"], upright["u"]) - u).max(),
               np.abs(np.interp(x, level["x"], level["v"]) - v).max())


def test_steady_centrelines():
    bounds = {100: 0.015, 1000: 1e-3, 5000: 0.02, 10000: 0.02}
    axes, rows = panels(2), []
    for Re in bounds:
        series = runs("cavity", "cavity/steady", {"Re": [Re], "Scheme/Formulation":
                                                  ["oseen", "nonlinear"]})
        rows += [{**run.values, "deviation": deviation(run, Re),
                  "iterations": int(run.summary["newton_iterations"]),
                  "seconds": run.summary["wall_seconds"]} for run in series]
        upright, level = series[0].table("lines").groups().values()
        y, u, x, v = CAVITY[Re]
        axes[0].plot(upright["u"], upright["y"], label=f"Re {Re}")
        axes[1].plot(level["x"], level["v"])
        axes[0].plot(u, y, **PUBLISHED)
        axes[1].plot(x, v, **PUBLISHED)
    axes[0].set(xlabel="u on x = 0.5", ylabel="y")
    axes[1].set(xlabel="x", ylabel="v on y = 0.5")
    publish("cavity", rows, axes, digits=2)
    assert all(row["deviation"] < bounds[row["Re"]] for row in rows)


def march(Re, end, schemes, cells=128, order=2, more={}):
    """A row for each scheme. The probes lie under the upstream end of the lid."""
    settings = {**LEAN, "Time/End": end, "Time/Steady tolerance": 1e-5,
                "Output/Probes": "0.02, 0.98; 0.05, 0.99; 0.1, 0.995; 0.2, 0.99", **more}
    varied = {"Re": [Re], "N": [cells], "Scheme/Extrapolation order": [order], "scheme": schemes}
    for run in runs("cavity-fade" if more else "cavity-march", "cavity/cavity", varied, settings):
        u = run.table("probes")["u"].reshape(-1, 4)
        is_whole = run.summary["status"] == "completed"
        yield {"Re": Re, "cells": f"{cells}²", "order": order, "scheme": run.values["scheme"],
               "status": run.summary["status"], "time": run.summary["time"],
               "change a step": np.abs(np.diff(u[-10:], axis=0)).max(),
               "deviation": deviation(run, Re) if is_whole else None,
               "seconds": run.summary["wall_seconds"]}


def test_marching_with_the_papers_steps():
    rows = [*march(100, 200, FIVE_SCHEMES), *march(1000, 200, FIVE_SCHEMES),
            *march(5000, 100, FIVE_SCHEMES), *march(5000, 100, ["oseen-0.5"], order=1),
            *march(5000, 50, ["oseen-1"], cells=200), *march(10000, 60, FIVE_SCHEMES)]
    publish("cavity-march", rows, digits=3)
    assert all(row["change a step"] < 1e-4 for row in rows
               if row["Re"] <= 1000 and row["scheme"] != "oseen-1")


def test_the_fade_settles_re_5000_at_the_papers_step():
    rows = list(march(5000, 600, ["conservative-0.5", "oseen-0.5"],
                      more={"Scheme/Fade extrapolation": "true"}))
    publish("cavity-fade", rows, digits=3)
    assert all(row["time"] < 600 and row["deviation"] < 0.01 for row in rows)
