"""The conservative scheme in channels at the flow rate of a direct simulation."""

import numpy as np
import pytest
from cases import NO_OWN_START, PUBLISHED, near, publish, run
from orr_sommerfeld import check_the_wave
from published import CHANNEL, CHANNEL_MEANS, CHANNEL_PEAKS
from vms_tools.pictures import panels
from vms_tools.statistics import mean_and_error, time_mean_and_error

QUIET = {"Output/Field interval": -1, "Output/Checkpoint interval": 200}


@pytest.mark.quick
def test_a_wave_grows_at_orszags_rate(once):
    check_the_wave(once, {"Scheme/Formulation": "conservative", "Scheme/Degree": 3,
                          "Mesh/Cells": "8, 32"})


@pytest.mark.quick
def test_wall_functions_on_a_very_coarse_mesh(once):
    result = once("channel/wall-function", {"N": 12, "Degree": 2})
    history = result.table("history")
    force = history["driving_force"][history["time"] > 4].mean()
    near("friction at Re_tau 1995", force, 1, per_cent=10)
    near("the walls' share of the force", result.summary["averages.friction_velocity"]**2 / force,
         1, per_cent=1)


def coarse_start():
    return run("friction/start", "channel/friction",
               {**QUIET, "Time/Step": 8e-3, "Time/End": 3, "Output/Average from": 2}).directory


def windows(name, case, settings, start, settling, length, count=3):
    """Runs that each go on from the one before, and average for the same time."""
    results = []
    for k in range(count):
        skipped = settling if k == 0 else 0
        results.append(run(f"friction/{name}-{k}", case, {
            **QUIET, **settings, "Flow/Initial solution": start, **NO_OWN_START,
            "Time/End": skipped + length, "Output/Average from": skipped}))
        start = results[-1].directory
    return results


def half_profiles(results):
    """Each half of the channel in each window, from its wall inwards. The true u_tau is 1."""
    for result in results:
        table = result.table("profiles")
        half = len(table["y"]) // 2 + len(table["y"]) % 2
        for way in (1, -1):
            yield {"y": table["y"][:half], "u": table["u"][::way][:half],
                   **{f"{c}'": np.sqrt(table[2 * c][::way][:half].clip(0)) for c in "uvw"}}


def mean_profile(results, key):
    return np.mean([half[key] for half in half_profiles(results)], axis=0)


def describe(results, Re, **labels):
    histories = [result.table("history") for result in results]
    forces = [history["driving_force"][-round(result.summary["averages.duration"] /
                                              history["dt"][0]):]
              for result, history in zip(results, histories)]
    friction, error = time_mean_and_error(np.concatenate(forces), 6)
    row = {"Re": Re, **labels, "step": histories[0]["dt"][0],
           "Courant": histories[-1]["courant"].mean(), "friction %": 100 * (friction - 1),
           "±": 100 * error, "force lost %": 100 * (1 - np.mean(
               [result.summary["averages.friction_velocity"]**2 for result in results]) / friction)}
    for key, true in zip(("u'", "v'"), CHANNEL_PEAKS[Re]):
        peak, error = mean_and_error([half[key].max() for half in half_profiles(results)])
        row.update({f"{key} %": 100 * (peak / true - 1), f"{key} ±": 100 * error / true})
    return {**row, "iterations": histories[-1]["linear_iterations"].mean(),
            "s a step": histories[-1]["wall_seconds"].mean()}


def resolved(Re, nodes=45, length=1.5):
    return windows(f"Re{Re:.0f}", "channel/friction", {"Re": Re, "N": nodes}, coarse_start(),
                   length * 2 / 3, length)


def half_step():
    whole = resolved(392.24)
    step = whole[0].table("history")["dt"][0] / 2
    return windows("half-step", "channel/friction", {"N": 45, "Time/Step": f"{step:.6g}"},
                   whole[-1].directory, 0.3, 1.5)


def modelled(Re, degree):
    nodes = 32 - 32 % degree
    return windows(f"wall-Re{Re:.0f}-degree{degree}", "channel/wall-function",
                   {"Re": Re, "Degree": degree, "N": nodes}, coarse_start(), 1.5, 2, count=2)


def test_friction_and_stresses_on_a_graded_mesh():
    flows = {178.12: resolved(178.12, 30, 4), 392.24: resolved(392.24), 543.5: resolved(543.5)}
    rows = [describe(results, Re) for Re, results in flows.items()]
    rows.append(describe(half_step(), 392.24))

    axes, y_plus = panels(2), 392.24 * mean_profile(flows[392.24], "y")
    axes[0].plot(y_plus[1:], mean_profile(flows[392.24], "u")[1:], label="conservative, 45³ nodes")
    axes[0].plot(CHANNEL["y_plus"], CHANNEL["u_plus"], **PUBLISHED, label="Moser, Kim and Mansour")
    for key in ("u'", "v'", "w'"):
        axes[1].plot(y_plus, mean_profile(flows[392.24], key), label=key)
        axes[1].plot(CHANNEL["y_plus"], CHANNEL[f"{key[0]}_rms_plus"], **PUBLISHED)
    axes[0].set(xscale="log", xlim=(1, 420), xlabel="y+", ylabel="mean u+")
    axes[1].set(xlabel="y+", ylabel="rms velocity, in wall units")
    publish("friction-profiles", rows, axes, digits=3)

    for row in rows:
        near(f"error of the friction at {row['Re']}, %", row["friction %"], 0, by=5)
    for row in rows[:2] + rows[3:]:
        check_peaks(row)
    near("error of the friction at half the step, %", rows[3]["friction %"], rows[1]["friction %"],
         by=3)
    # The bound that the paper's scheme misses on three times as many nodes.
    near("mean velocity at 392", mean_profile(flows[392.24], "u")[1:],
         np.interp(y_plus[1:], CHANNEL["y_plus"], CHANNEL["u_plus"]), per_cent=12)


def check_peaks(row):
    near(f"error of the peak u' or v' at {row['Re']}, %", [row["u' %"], row["v' %"]], 0, by=15)


@pytest.mark.miss
def test_the_stresses_at_543():
    check_peaks(describe(resolved(543.5), 543.5))


def test_wall_functions_on_a_uniform_mesh():
    axes, rows = panels(2), []
    for panel, Re in zip(axes, CHANNEL_MEANS):
        for degree in (1, 2, 3):
            results = modelled(Re, degree)
            y, u = mean_profile(results, "y"), mean_profile(results, "u")
            rows.append({**describe(results, Re, degree=degree), "first y+": Re * y[1],
                         "least rise": np.diff(u[y < 0.7]).min()})
            panel.plot(Re * y[1:], u[1:], marker=".", label=f"degree {degree}")
        panel.plot(*CHANNEL_MEANS[Re], **PUBLISHED, label="Lee and Moser")
        panel.set(xscale="log", xlabel="y+", ylabel="mean u+", title=f"Re_tau {Re}")
    publish("wall-function", rows, axes, digits=3)
    for row in rows:
        near(f"error of the friction at {row['Re']}, degree {row['degree']}, %", row["friction %"],
             0, by=10)
        assert row["least rise"] > 0, row
