from cases import publish, run
from published import SCHAEFER_TUREK
from vms_tools.pictures import panels

PER_CENT = {"2d-1": [0.1, 2, 0.5], "2d-2": [0.5, 2, 1], "2d-3": [0.5, 3], "3d-1z": [1]}


def test_benchmarks():
    axes, rows = panels(4, across=2, height=2.6), []
    for case, values in SCHAEFER_TUREK.items():
        result = run(f"schaefer-turek/{case}", f"schaefer-turek/{case}")
        front, back = result.table("probes")["p"][-2:]
        for (name, wanted), bound in zip(values.items(), PER_CENT[case]):
            found = front - back if name == "dp" else result.summary[f"forces.cylinder.{name}"]
            rows.append({"case": case, "unknowns": int(result.summary["unknowns"]),
                         "seconds": round(result.summary["wall_seconds"]), "quantity": name,
                         "found": found, "published": wanted,
                         "off %": round(100 * (found / wanted - 1), 3), "bound %": bound})
        if case in ("2d-2", "2d-3"):
            forces = result.table("forces")
            shown = forces["time"] > (5 if case == "2d-2" else 0)
            for panel, name in zip(axes[int(case == "2d-3")::2], ("cd", "cl")):
                panel.plot(forces["time"][shown], forces[name][shown])
                panel.axhline(values[f"max_{name}"], color="k", ls=":")
                panel.set(title=case.upper(), xlabel="time", ylabel=name)
    publish("schaefer-turek", rows, axes, digits=6)
    assert all(abs(row["off %"]) < row["bound %"] for row in rows)
