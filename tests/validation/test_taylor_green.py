import numpy as np
import pytest
from cases import LEAN, PUBLISHED, near, publish, run, runs
from published import TAYLOR_GREEN, TAYLOR_GREEN_LOSS, TAYLOR_GREEN_PEAK
from vms_tools.pictures import panels


def dissipation(history, side=2 * np.pi):
    time = history["time"]
    return time, -np.gradient(history["kinetic_energy"], time) / side**3


@pytest.mark.quick
def test_the_dissipation_while_the_flow_is_smooth(once):
    """To t = 2.5 it nearly doubles, by the stretching of vortices that this mesh resolves."""
    time, total = dissipation(once("taylor-green/conservative", {
        "N": 48, "Time/Step": 0.05, "Time/End": 2.6}).table("history"), np.pi)
    near("dissipation", np.interp(0.5 * np.arange(1, 6), time, total), TAYLOR_GREEN[1:6],
         per_cent=3)


def conservative(degree, name="", settings={}):
    result = run(f"taylor-green/conservative-{degree}{name}", "taylor-green/conservative",
                 {**LEAN, "Degree": degree, **settings})
    time, total = dissipation(result.table("history"), np.pi)
    return time, total, {
        "degree": degree, "peak": total.max(), "at time": time[total.argmax()],
        "error %": 100 * (total.max() / TAYLOR_GREEN_PEAK[0] - 1),
        "lost": 0.125 - result.summary["final.kinetic_energy"] / np.pi**3,
        "seconds": result.summary["wall_seconds"]}


def check_peak(row, coarseness=1):
    near(f"peak dissipation at degree {row['degree']}", row["peak"], TAYLOR_GREEN_PEAK[0],
         per_cent=3 * coarseness)


def check_time(row, coarseness=1):
    near(f"time of the peak at degree {row['degree']}", row["at time"], TAYLOR_GREEN_PEAK[1],
         by=0.3 * coarseness)


@pytest.mark.parametrize("degree", [2, pytest.param(3, marks=pytest.mark.miss), 4])
def test_the_peak(degree):
    check_peak(conservative(degree)[2])


@pytest.mark.parametrize("degree", [2, 3, pytest.param(4, marks=pytest.mark.miss)])
def test_the_time_of_the_peak(degree):
    check_time(conservative(degree)[2])


def test_the_energy_lost():
    """The peak is a narrow spike. What has been lost by t = 10 is the integral of the curve."""
    axes, rows = panels(1), []
    for degree in (2, 3, 4):
        time, total, row = conservative(degree)
        axes[0].plot(time, total, label=f"degree {degree}")
        rows.append(row)
    axes[0].plot(0.5 * np.arange(21), TAYLOR_GREEN[:21], **PUBLISHED, label="spectral, 512³")
    axes[0].set(xlabel="time", ylabel="dissipation")
    publish("taylor-green-conservative", rows, axes)
    near("energy lost by t = 10", [row["lost"] for row in rows], TAYLOR_GREEN_LOSS, per_cent=3)


def test_a_lighter_tau_raises_the_peak():
    rows = [{"factors": factors, **conservative(3, f"-tau{k}", {
        "N": 48, "Time/Step": 0.08, "Scheme/Tau factors": factors})[2]}
        for k, factors in enumerate(["1, 1, 1", "1, 6, 0.03", "1, 12, 0.01", "1, 15, 0.003"])]
    publish("taylor-green-tau", rows, digits=3)
    assert rows[0]["peak"] < rows[-1]["peak"]


# The bounds are for 96³ nodes. On the paper's 64³, a method of order 2 has this much more error.
COARSENESS = (96 / 64)**2


def papers(*degrees):
    return runs("taylor-green", "taylor-green/taylor-green", {"Degree": degrees}, LEAN)


def test_the_papers_scheme():
    axes, rows, series = panels(2), [], papers(1, 2)
    for panel, each in zip(axes, series):
        history, volume = each.table("history"), (2 * np.pi)**3
        time, total = dissipation(history)
        resolved = history["viscous_dissipation"] / volume
        panel.plot(time, total, label="-dE/dt")
        panel.plot(time, resolved, label="resolved (viscous)")
        panel.plot(time, total - resolved, label="fine scales (the rest)")
        panel.plot(0.5 * np.arange(40), TAYLOR_GREEN, **PUBLISHED, label="spectral, 512³")
        panel.set(title=f"Degree {each.values['Degree']}", xlabel="time", ylabel="dissipation",
                  ylim=(0, 0.018))
        peak = total.argmax()
        rows.append({"degree": each.values["Degree"], "peak": total[peak], "at time": time[peak],
                     "resolved share": resolved[peak] / total[peak],
                     "seconds": each.summary["wall_seconds"]})
    publish("taylor-green", rows, axes)
    for row in rows:
        check_peak(row, COARSENESS)
    check_time(rows[1], COARSENESS)


@pytest.mark.miss
def test_the_time_of_the_peak_with_the_papers_scheme():
    time, total = dissipation(papers(1)[0].table("history"))
    check_time({"degree": 1, "at time": time[total.argmax()]}, COARSENESS)
