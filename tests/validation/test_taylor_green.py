import numpy as np
import pytest
from cases import LEAN, PUBLISHED, publish, run, runs
from published import TAYLOR_GREEN, TAYLOR_GREEN_PEAK
from vms_tools.pictures import panels


def dissipation(history, side=2 * np.pi):
    time = history["time"]
    return time, -np.gradient(history["kinetic_energy"], time) / side**3


def conservative(degree, name="", settings={}):
    result = run(f"taylor-green/conservative-{degree}{name}", "taylor-green/conservative",
                 {**LEAN, "Degree": degree, **settings})
    time, total = dissipation(result.table("history"), np.pi)
    return time, total, {
        "degree": degree, "peak": total.max(), "at time": time[total.argmax()],
        "error %": 100 * (total.max() / TAYLOR_GREEN_PEAK[0] - 1),
        "seconds": result.summary["wall_seconds"]}


def test_conservative():
    axes, rows = panels(1), []
    for degree in (2, 3, 4):
        time, total, row = conservative(degree)
        axes[0].plot(time, total, label=f"degree {degree}")
        rows.append(row)
    axes[0].plot(0.5 * np.arange(21), TAYLOR_GREEN[:21], **PUBLISHED, label="spectral, 512³")
    axes[0].set(xlabel="time", ylabel="dissipation")
    publish("taylor-green-conservative", rows, axes)
    assert any(abs(row["error %"]) < 3 and abs(row["at time"] - TAYLOR_GREEN_PEAK[1]) < 0.3
               for row in rows)


def test_a_lighter_tau_raises_the_peak():
    rows = [{"factors": factors, **conservative(3, f"-tau{k}", {
        "N": 48, "Time/Step": 0.08, "Scheme/Tau factors": factors})[2]}
        for k, factors in enumerate(["1, 1, 1", "1, 6, 0.03", "1, 12, 0.01", "1, 15, 0.003"])]
    publish("taylor-green-tau", rows, digits=3)
    assert rows[0]["peak"] < rows[-1]["peak"]


def test_dissipation():
    axes, rows = panels(2), []
    series = runs("taylor-green", "taylor-green/taylor-green", {"Degree": [1, 2]}, LEAN)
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
        rows.append({**each.values, "peak": total[peak], "at time": time[peak],
                     "resolved share": resolved[peak] / total[peak],
                     "seconds": each.summary["wall_seconds"]})
    publish("taylor-green", rows, axes)
    assert all(row["peak"] == pytest.approx(TAYLOR_GREEN_PEAK[0], rel=0.2) for row in rows)
