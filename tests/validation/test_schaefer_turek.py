import pytest
from cases import near, publish, run
from published import SCHAEFER_TUREK, SCHAEFER_TUREK_INTERVALS, SCHAEFER_TUREK_PER_CENT
from vms_tools.pictures import panels


def figure(result, name):
    front, back = result.table("probes")["p"][-2:]
    return front - back if name == "dp" else result.summary[f"forces.cylinder.{name}"]


def check(case, result):
    for name, wanted in SCHAEFER_TUREK[case].items():
        near(f"{case} {name}", figure(result, name), wanted,
             per_cent=SCHAEFER_TUREK_PER_CENT[case][name])
    for name, (low, high) in SCHAEFER_TUREK_INTERVALS.get(case, {}).items():
        near(f"{case} {name}", figure(result, name), (low + high) / 2, by=(high - low) / 2)


@pytest.mark.quick
def test_the_steady_case(once):
    check("2d-1", once("schaefer-turek/2d-1"))


def test_benchmarks():
    axes, rows = panels(4, across=2, height=2.6), []
    results = {case: run(f"schaefer-turek/{case}", f"schaefer-turek/{case}")
               for case in SCHAEFER_TUREK}
    for case, result in results.items():
        values = SCHAEFER_TUREK[case]
        for name, wanted in values.items():
            found = figure(result, name)
            rows.append({"case": case, "unknowns": int(result.summary["unknowns"]),
                         "seconds": round(result.summary["wall_seconds"]), "quantity": name,
                         "found": found, "published": wanted,
                         "off %": round(100 * (found / wanted - 1), 3)})
        if case in ("2d-2", "2d-3"):
            forces = result.table("forces")
            shown = forces["time"] > (5 if case == "2d-2" else 0)
            for panel, name in zip(axes[int(case == "2d-3")::2], ("cd", "cl")):
                panel.plot(forces["time"][shown], forces[name][shown])
                panel.axhline(values[f"max_{name}"], color="k", ls=":")
                panel.set(title=case.upper(), xlabel="time", ylabel=name)
    publish("schaefer-turek", rows, axes, digits=6)
    for case, result in results.items():
        check(case, result)
