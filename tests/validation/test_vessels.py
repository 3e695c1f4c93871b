"""Pipes and vessels against exact solutions and the FDA's measurements, and the worked case."""

import shutil
import sys
from functools import reduce

import meshio
import numpy as np
import pytest
from cases import LEAN, RESULTS, ROOT, has_order, near, publish, run, runs
from matplotlib.collections import PolyCollection
from published import NOZZLE
from vms_tools.pictures import panels
from vms_tools.results import read_summary, read_table
from vms_tools.runs import as_options, launcher, program, start

sys.path.append(str(ROOT / "tests/system"))
MMHG = 133.322
MISSED_PLACES = (-0.064, -0.042, 0.024, 0.032)
WINDKESSEL = {
    "Mesh/Refinements": 0, "Flow/Density": 1e-3, "Flow/Viscosity": 1, "Solver/Tolerance": 1e-9,
    "Boundaries/inlet/Value": "1 + 2*sin(2*pi*t)", "Boundaries/outlet/Type": "windkessel",
    "Boundaries/outlet/Proximal resistance": 100, "Boundaries/outlet/Capacitance": 2e-4,
    "Boundaries/outlet/Distal resistance": 1000, "Time/End": 4}


def row_of(case, refined, errors, wanted):
    order = np.log2(errors[-2] / errors[-1])
    return {"case": case, "halved": refined, "errors": ", ".join(f"{e:.1e}" for e in errors),
            "order": round(order, 2), "wanted": wanted}


def exact_womersley():
    """The entries that start the shipped pulse from its exact flow, and measure the error. That is
    a power series in the square of the radius, which a polynomial gives to 1e-8."""
    from exact import womersley
    squares = (1 + np.cos(np.linspace(0, np.pi, 40))) / 8
    series = np.polyfit(squares, 0.1 * womersley(np.sqrt(squares), 5), 8)
    real, imaginary = (reduce(lambda sum, c: f"({sum})*(y*y + z*z) + ({c})", part)
                       for part in (series.real, series.imag))
    return {"Flow/Initial velocity": f"{imaginary}; 0; 0",
            "Flow/Exact velocity": f"({real})*sin(2*pi*t) + ({imaginary})*cos(2*pi*t); 0; 0"}


def windkessel_error(result):
    from exact import windkessel_pressure
    table = result.table("fluxes")
    chosen = (table["boundary"] == "outlet") & (table["time"] > 3)
    exact = windkessel_pressure(table["time"][chosen], 100, 2e-4, 1000)
    return np.abs(table["mean_pressure"][chosen] - exact).max() / exact.max()


@pytest.mark.quick
def test_the_ekman_layer_and_a_windkessel(once):
    coarse, fine = (once("vessels/ekman", {"Mesh/Cells": f"2, 2, {n}"})
                    .summary["final.velocity_error_l2"] for n in (16, 32))
    has_order("Ekman layer", np.log2(coarse / fine), 2)
    coarse, fine = (windkessel_error(once("vessels/womersley", {**WINDKESSEL, "Time/Step": dt}))
                    for dt in (0.02, 0.01))
    has_order("Windkessel pressure", np.log2(coarse / fine), 2)


def test_orders():
    rows, fixed = [], {**LEAN, "Solver/Tolerance": 1e-9}
    periodic = {"Mesh/Periodic": "x", "Boundaries/inlet/Type": "", "Boundaries/inlet/Value": "",
                "Boundaries/outlet/Type": "", "Output/Fluxes": "", "Flow/Body force": "G; 0; 0"}
    for degree in (1, 2):
        levels = {"Mesh/Refinements": [1, 2, 3] if degree == 1 else [0, 1, 2]}
        at_degree = {**fixed, "Scheme/Degree": degree}
        results = runs(f"vessels/womersley-{degree}", "vessels/womersley", levels,
                       {**at_degree, **exact_womersley(), "Time/Step": 0.0025, "Time/End": 0.5,
                        "Output/Average from": "", "Solver/Tolerance": 1e-7})
        # Over half a period, for at some phases the leading term of the error is small.
        errors = [np.sqrt(np.mean(result.table("history")["velocity_error_l2"]**2))
                  for result in results]
        rows.append(row_of(f"Womersley, degree {degree}", "cells", errors, degree + 1))
        for name, case, varied, entries in (
                ("Power-law pipe", "power-law", levels, periodic),
                ("Ekman layer", "ekman", {"Mesh/Cells": [f"2, 2, {n}" for n in (16, 32, 64)]}, {})):
            results = runs(f"vessels/{case}-{degree}", f"vessels/{case}", varied,
                           {**at_degree, **entries})
            rows.append(row_of(f"{name}, degree {degree}", "cells", [
                result.summary["final.velocity_error_l2"] for result in results], degree + 1))

    results = runs("vessels/windkessel", "vessels/womersley", {"Time/Step": [0.04, 0.02, 0.01]},
                   {**LEAN, **WINDKESSEL})
    rows.append(row_of("Windkessel pressure", "step", list(map(windkessel_error, results)), 2))
    publish("vessels-orders", rows)
    for row in rows:
        has_order(row["case"], row["order"], row["wanted"])


def check_nozzle(stations):
    """The measurements' scatter is two of their standard deviations."""
    line = run("vessels/nozzle", "vessels/nozzle").table("lines")
    places, means, deviations = np.transpose(stations)
    near("speed on the nozzle's axis", np.interp(places, line["x"], line["u"]), means,
         by=2 * deviations)


def test_nozzle():
    line = run("vessels/nozzle", "vessels/nozzle").table("lines")
    places, means, deviations = np.transpose(NOZZLE)
    found = np.interp(places, line["x"], line["u"])
    axes = panels(1, 6)
    axes[0].plot(1e3 * line["x"], line["u"], label="step-vms")
    axes[0].errorbar(1e3 * places, means, deviations, fmt="ko", mfc="none", ms=4, capsize=2,
                     label="measured by three laboratories")
    axes[0].set(xlabel="mm from the expansion", ylabel="speed on the axis, m/s")
    publish("nozzle", [{"mm": 1e3 * x, "found": u, "measured": mean,
                        "deviations off": (u - mean) / sd}
                       for x, u, mean, sd in zip(places, found, means, deviations)], axes, digits=3)
    near("speed in the inlet pipe", found[0], 2 * 5.20624e-6 / (np.pi * 0.006**2), per_cent=1)
    check_nozzle([station for station in NOZZLE if station[0] not in MISSED_PLACES])


@pytest.mark.miss
def test_the_rest_of_the_nozzle():
    check_nozzle([station for station in NOZZLE if station[0] in MISSED_PLACES])


def heartbeats(name, settings={}):
    return run(f"vessels/{name}", "vessels/bifurcation", settings, ranks=2).directory


def draw_wall(panel, surface, name, title):
    """From above, by painting the far faces first."""
    corners = surface.cells_dict["quad"]
    corners = corners[np.argsort(surface.points[corners, 2].mean(axis=1))]
    values = surface.point_data[name].ravel()[corners].mean(axis=1)
    faces = PolyCollection(1e3 * surface.points[corners, :2], array=values, edgecolors="face",
                           clim=(0, np.percentile(values, 99)))
    panel.add_collection(faces)
    panel.autoscale()
    panel.set(aspect="equal", title=title, xlabel="mm")
    panel.figure.colorbar(faces, ax=panel, shrink=0.8)


def test_bifurcation():
    whole = heartbeats("whole")
    table = read_table(whole / "fluxes.csv")
    rates = table["flow_rate"].reshape(-1, 3)
    pressures = table["mean_pressure"].reshape(-1, 3) / MMHG
    axes = panels(4, across=2)
    for k, name in enumerate(("inlet", "wide", "narrow")):
        axes[0].plot(table["time"][::3], 1e6 * np.abs(rates[:, k]), label=name)
        axes[1].plot(table["time"][::3], pressures[:, k], label=name)
    axes[0].set(xlabel="s", title="flow, ml/s")
    axes[1].set(xlabel="s", title="pressure, mmHg")
    surface = meshio.read(whole / "surface-wall.vtu")
    draw_wall(axes[2], surface, "tawss", "time-averaged wall shear stress, Pa")
    draw_wall(axes[3], surface, "osi", "oscillatory shear index")
    imbalance = np.abs(rates.sum(axis=1)).max() / np.abs(rates).max()
    last_beat = pressures[-len(rates) // 3:, 0]
    publish("bifurcation", [{"imbalance": imbalance, "diastolic": last_beat.min(),
                             "systolic": last_beat.max()}], axes)
    assert imbalance < 1e-5


def test_bifurcation_resumed_and_with_plain_outlets():
    """Through the first systole, where the solver works hardest."""
    short = {"Output/Average from": 0, "Time/End": 0.3}
    resumed = RESULTS / "vessels/resumed"
    shutil.rmtree(resumed, ignore_errors=True)
    for ranks, end, flags in ((1, 0.15, []), (2, 0.3, ["--resume"])):
        start([*launcher(ranks), program(), ROOT / "prm/vessels/bifurcation.prm", "--output",
               resumed, *as_options({**short, "Time/End": end}), *flags], check=True)
        assert read_summary(resumed)["warnings"] == []
    unbroken = heartbeats("unbroken", short)
    plain = heartbeats("plain", {**short, "Boundaries/wide/Type": "outflow",
                                 "Boundaries/narrow/Type": "outflow"})
    ours, theirs = (read_table(directory / "fluxes.csv") for directory in (resumed, unbroken))
    gaps = {name: np.abs(ours[name] / theirs[name] - 1).max()
            for name in ("flow_rate", "mean_pressure")}
    with_windkessels, without = (read_table(directory / "history.csv")["linear_iterations"].mean()
                                 for directory in (unbroken, plain))
    publish("bifurcation-resumed",
            [{**gaps, "iterations": with_windkessels, "with outflow": without}])
    assert max(gaps.values()) < 1e-4 and with_windkessels < 1.2 * without
