import numpy as np
from cases import LEAN, publish, runs
from vms_tools.pictures import panels
from vms_tools.runs import FIVE_SCHEMES


def test_energy_falls_except_in_the_divergence_form_at_large_steps():
    axes, rows = panels(3), []
    for run in runs("decay", "decay/decay", {"C": [1, 5], "scheme": FIVE_SCHEMES}, LEAN):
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
