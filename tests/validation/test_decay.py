import numpy as np
import pytest
from cases import COARSE_MESH, LEAN, LONG_STEPS, near, publish, runs
from vms_tools.pictures import panels
from vms_tools.runs import FIVE_SCHEMES

# The burst of oseen-1 at C = 5 is meant, and so are its warnings.
UNSTABLE = (LONG_STEPS, COARSE_MESH)


@pytest.mark.quick
def test_lesson_5(once):
    history = once("decay/s1", {"Time/End": 3}, UNSTABLE).table("history")
    time, feed = history["time"], -history["t1"] - history["t2"]
    loss = sum(history[f"{name}_dissipation"] for name in ("viscous", "grad_div", "fine_scale"))
    # The initial vortex has the dissipation 2 pi^4 / Re, which the mesh holds to (2 pi h)^2 / 3.
    near("first dissipation", history["viscous_dissipation"][0], 2 * np.pi**4 / 1000, per_cent=1.3)
    assert all(history["t1"] < 0) and all(history["t2"] < 0)
    assert all(feed[time < 1] < loss[time < 1] / 10)
    near("time when t1 and t2 outrun the dissipation", time[np.argmax(feed > loss)], 1.9, by=0.05)
    near("time of the first rise", time[1:][np.argmax(np.diff(history["kinetic_energy"]) > 0)],
         2.1, by=0.05)

    skew = once("decay/s05", {"Time/End": 3}).table("history")
    assert not skew["t1"].any() and not skew["t2"].any()
    assert all(np.diff(skew["kinetic_energy"]) < 0)


def test_energy_falls_except_in_the_divergence_form_at_large_steps():
    axes, rows = panels(3), []
    for run in (runs("decay", "decay/decay", {"C": [C], "scheme": [name]}, LEAN,
                     UNSTABLE if (C, name) == (5, "oseen-1") else ())[0]
                for C in (1, 5) for name in FIVE_SCHEMES):
        history, (courant, scheme) = run.table("history"), run.values.values()
        time, energy = history["time"], history["kinetic_energy"]
        rows.append({**run.values, "steps": len(time), "rises": int((np.diff(energy) > 0).sum()),
                     "peak": energy.max(), "final": energy[-1],
                     "seconds": run.summary["wall_seconds"]})
        axes[int(courant == 5)].plot(time, energy, label=scheme)
        axes[int(courant == 5)].set(title=f"C = {courant}", xlabel="time", ylabel="kinetic energy")
        if (courant, scheme) == (5, "oseen-1"):
            for name in ("viscous_dissipation", "fine_scale_dissipation", "t1", "t2"):
                axes[2].plot(time, history[name], label=name)
            axes[2].set(title="Budget of oseen-1 at C = 5", xlabel="time", xlim=(0, 6))
    publish("decay", rows, axes)
    assert [(row["C"], row["scheme"]) for row in rows if row["rises"]] == [(5, "oseen-1")]
