import numpy as np
import pytest
from cases import LEAN, PUBLISHED, publish, run, runs
from published import TAYLOR_GREEN, TAYLOR_GREEN_PEAK
from vms_tools.pictures import panels


def dissipation(history):
    time = history["time"]
    return time, -np.gradient(history["kinetic_energy"], time) / (2 * np.pi)**3


def test_conservative():
    result = run("taylor-green/conservative", "taylor-green/conservative", LEAN)
    axes, (time, total) = panels(1), dissipation(result.table("history"))
    axes[0].plot(time, total, label="conservative, degree 3, 96³ nodes")
    axes[0].plot(0.5 * np.arange(21), TAYLOR_GREEN[:21], **PUBLISHED, label="spectral, 512³")
    axes[0].set(xlabel="time", ylabel="dissipation")
    row = {"peak": total.max(), "at time": time[total.argmax()],
           "seconds": result.summary["wall_seconds"]}
    publish("taylor-green-conservative", [row], axes)
    assert row["peak"] == pytest.approx(TAYLOR_GREEN_PEAK[0], rel=0.03)
    assert row["at time"] == pytest.approx(TAYLOR_GREEN_PEAK[1], abs=0.3)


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
