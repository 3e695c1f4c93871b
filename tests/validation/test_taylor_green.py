import numpy as np
import pytest
from cases import LEAN, PUBLISHED, publish, runs
from published import TAYLOR_GREEN, TAYLOR_GREEN_PEAK
from vms_tools.pictures import panels


def test_dissipation():
    axes, rows = panels(2), []
    series = runs("taylor-green", "taylor-green/taylor-green", {"Degree": [1, 2]}, LEAN)
    for panel, run in zip(axes, series):
        history, volume = run.table("history"), (2 * np.pi)**3
        time = history["time"]
        total = -np.gradient(history["kinetic_energy"], time) / volume
        resolved = history["viscous_dissipation"] / volume
        panel.plot(time, total, label="-dE/dt")
        panel.plot(time, resolved, label="resolved (viscous)")
        panel.plot(time, total - resolved, label="fine scales (the rest)")
        panel.plot(0.5 * np.arange(40), TAYLOR_GREEN, **PUBLISHED, label="spectral, 512³")
        panel.set(title=f"Degree {run.values['Degree']}", xlabel="time", ylabel="dissipation",
                  ylim=(0, 0.018))
        peak = total.argmax()
        rows.append({**run.values, "peak": total[peak], "at time": time[peak],
                     "resolved share": resolved[peak] / total[peak],
                     "seconds": run.summary["wall_seconds"]})
    publish("taylor-green", rows, axes)
    assert all(row["peak"] == pytest.approx(TAYLOR_GREEN_PEAK[0], rel=0.2) for row in rows)
