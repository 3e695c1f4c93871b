import numpy as np
import pytest
from cases import NO_OWN_START, PUBLISHED, near, publish, run
from orr_sommerfeld import check_the_wave
from published import CHANNEL
from vms_tools.pictures import panels
from vms_tools.runs import FIVE_SCHEMES

QUANTITIES = ["u_plus", "u_rms_plus", "v_rms_plus", "w_rms_plus"]
WEAK = {"Boundaries/Default": "weak no slip"}


@pytest.mark.quick
def test_a_wave_grows_at_orszags_rate(once):
    check_the_wave(once, {"Scheme/Degree": 2, "Mesh/Cells": "12, 48"})


def coarse_start():
    return run("channel/spin-up", "channel/spin-up").directory


def developed(name, settings, bulk=None, end=6, average_from=1):
    """From the coarse start. A given bulk velocity is held for a while first."""
    start = {"Flow/Initial solution": coarse_start(), **NO_OWN_START, "Time/Step": 4e-3,
             "Output/Field interval": -1, "Output/Checkpoint interval": 250, **settings}
    if bulk:
        held = {**start, "Flow/Bulk velocity": bulk, "Time/End": 2, "Output/Average from": 1}
        start["Flow/Initial solution"] = run(f"channel/{name}-start", "channel/channel",
                                             held).directory
    return run(f"channel/{name}", "channel/channel",
               {**start, "Time/End": end, "Output/Average from": average_from})


def compare(name, results):
    axes, rows = panels(4, across=2), []
    for label, result in results.items():
        profiles = result.table("profiles")
        half = slice(1, len(profiles["y"]) // 2 + 1)
        y_plus = profiles["y_plus"][half]
        folded = {key: (profiles[key] + profiles[key][::-1])[half] / 2 for key in QUANTITIES}
        for panel, key in zip(axes, QUANTITIES):
            panel.plot(y_plus, folded[key], label=label if key == "u_rms_plus" else None)
        off = folded["u_plus"] / np.interp(y_plus, CHANNEL["y_plus"], CHANNEL["u_plus"]) - 1
        history = result.table("history")
        duration, u_tau = (result.summary[f"averages.{key}"]
                           for key in ("duration", "friction_velocity"))
        energy = history["kinetic_energy"][history["time"] > history["time"][-1] - duration]
        bulk = np.diff(profiles["y"]) @ (profiles["u"][1:] + profiles["u"][:-1]) / 4
        drift = np.sqrt(energy[-1] / energy[0]) - 1
        rows.append({"run": label, "u_tau": u_tau, "bulk velocity": bulk, "drift %": 100 * drift,
                     "force lost %": 100 * (1 - u_tau**2 - bulk * drift / duration),
                     "mean off by %": 100 * np.abs(off).max(),
                     "peak u'": folded["u_rms_plus"].max(), "peak v'": folded["v_rms_plus"].max(),
                     "iterations": history["linear_iterations"].mean(),
                     "seconds": round(history["wall_seconds"].sum())})
    for panel, key in zip(axes, QUANTITIES):
        panel.plot(CHANNEL["y_plus"], CHANNEL[key], **PUBLISHED,
                   label="Moser, Kim and Mansour" if key == "u_rms_plus" else None)
        panel.set(xlabel="y_plus", ylabel=key)
    axes[0].set(xscale="log", xlim=(1, 420))
    publish(name, rows, axes, digits=3)
    # Each is steady to the 3% that is asked of u_tau, and turbulent: a laminar flow has no v'.
    assert all(abs(row["drift %"]) < 3 and row["peak v'"] > 0.5 for row in rows)
    return rows


def check_that_the_walls_bear_the_force(rows):
    for row in rows:
        near(f"u_tau of {row['run']}", row["u_tau"], 1, per_cent=3)
        # u_tau takes longer to answer a force than these runs last, but the balance of momentum
        # does not. A scheme may lose some; none may make any, beyond three times the average's 1%.
        near(f"force gained by {row['run']}, in per cent", min(row["force lost %"], 0), 0, by=3)


def coarse(scheme):
    """Each scheme starts near the bulk velocity on which it settles."""
    bulk = {"oseen-0": 21.4, "oseen-0.5": 21.6, "nonlinear-0": 23.5, "nonlinear-1": 23.9}
    return developed(scheme, {"N": 32, "scheme": scheme}, bulk.get(scheme))


def fine():
    return developed("fine", {"N": 64}, bulk=19, end=5)


def papers_step(scheme):
    return developed(f"{scheme}-small-step", {"N": 32, "scheme": scheme, "Time/Step": 1e-3},
                     bulk=25.2, end=5)


def test_five_schemes_and_a_finer_mesh():
    rows = compare("channel", {**{f"{name}, 32³": coarse(name) for name in FIVE_SCHEMES},
                               "oseen-0.5, 64³": fine()})
    # The first two lose momentum at this step. They meet the bound at the paper's, below.
    check_that_the_walls_bear_the_force(rows[2:])


def papers_case():
    start = {**NO_OWN_START, "Output/Field interval": -1, "Output/Checkpoint interval": 250}
    held = run("channel/paper-start", "channel/channel", {
        **start, "Flow/Initial solution": coarse_start(), "Flow/Bulk velocity": 19.2,
        "Time/Step": "4e-3", "Time/End": 2, "Output/Average from": 1})
    return run("channel/paper", "channel/channel", {
        **start, "Flow/Initial solution": held.directory, "Time/End": 5.438,
        "Output/Average from": 2})


def test_the_papers_case():
    result = papers_case()
    [row] = compare("channel-paper", {"oseen-0.5, 64³, step 1e-3": result})
    # Steady, with the walls bearing the force.
    check_that_the_walls_bear_the_force([row])
    assert abs(row["drift %"]) < 1 and abs(row["force lost %"]) < 5

    # The paper finds the mean too high in the logarithmic layer, u' too high, and v' a little low.
    profiles = result.table("profiles")
    layer = (profiles["y_plus"] > 30) & (profiles["y_plus"] < 120)
    true = np.interp(profiles["y_plus"], CHANNEL["y_plus"], CHANNEL["u_plus"])
    assert all(profiles["u_plus"][layer] > true[layer])
    assert row["peak u'"] > max(CHANNEL["u_rms_plus"]) and 0.8 < row["peak v'"] < 1


@pytest.mark.miss
def test_the_mean_on_the_papers_mesh():
    rows = compare("channel-mean", {"step 4e-3": fine(), "step 1e-3": papers_case()})
    near("largest error of the mean velocity on 64³ cells, in per cent",
         [row["mean off by %"] for row in rows], 0, by=12)


def test_the_mean_at_degree_2_on_as_many_nodes():
    [row] = compare("channel-degree-2", {"oseen-0.5, 32³ at degree 2": developed(
        "degree-2", {"N": 32, "Scheme/Degree": 2}, bulk=18, end=4)})
    check_that_the_walls_bear_the_force([row])
    near("largest error of the mean velocity, in per cent", row["mean off by %"], 0, by=12)


def test_the_papers_step_keeps_the_momentum():
    rows = compare("channel-small-step", {name: papers_step(name) for name in FIVE_SCHEMES[:2]})
    check_that_the_walls_bear_the_force(rows)


def test_weak_against_strong_walls():
    strong, weak = compare("weak-walls", {
        "no slip": coarse("oseen-0.5"), "weak no slip": developed("weak", {"N": 32, **WEAK}, 21)})
    # The graded mesh resolves the viscous layer, so there is next to no slip.
    for name in ("u_tau", "bulk velocity", "peak u'"):
        near(f"{name} with weak walls", weak[name], strong[name], per_cent=3)


def test_weak_walls_on_an_ungraded_mesh():
    """At the true flow rate, the true friction velocity is 1."""
    held = {"N": 32, "Mesh/Grading": "uniform", "Flow/Bulk velocity": 17.54}
    rows = [{"wall": wall, "u_tau": developed(f"ungraded-{wall[0]}",
                                              {**held, "Boundaries/Default": wall}, average_from=3
                                              ).summary["averages.friction_velocity"]}
            for wall in ("no slip", "weak no slip")]
    publish("weak-walls-ungraded", rows, digits=3)
    assert abs(rows[1]["u_tau"] - 1) < abs(rows[0]["u_tau"] - 1)
