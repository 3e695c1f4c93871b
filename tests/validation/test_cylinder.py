import pytest
from cases import LEAN, publish, run, runs
from published import CONFINED_STROUHAL
from vms_tools.fields import read_last_fields
from vms_tools.pictures import draw_field, panels
from vms_tools.runs import FIVE_SCHEMES

REYNOLDS = [60, 100, 150, 200, 250]
FINE = {"Around": 160}


def test_drag_and_strouhal_number_in_five_schemes():
    series = {name: runs("cylinder", "cylinder/cylinder", {"scheme": [name], "Re": REYNOLDS}, LEAN)
              for name in FIVE_SCHEMES}
    series["oseen-0.5, finer"] = runs("cylinder-fine", "cylinder/cylinder", {"Re": REYNOLDS}, FINE)
    axes, rows = panels(2), []
    for name, each in series.items():
        drag, strouhal = ([run.summary[f"forces.cylinder.{key}"] for run in each]
                          for key in ("mean_cd", "strouhal"))
        lift = abs(each[0].table("forces")["cl"])
        style = "k:" if "finer" in name else "o-"
        axes[0].plot(REYNOLDS, drag, style, label=name, ms=3)
        axes[1].plot(REYNOLDS[1:], strouhal[1:], style, ms=3)
        rows.append({"scheme": name, **{f"Cd {Re}": x for Re, x in zip(REYNOLDS, drag)},
                     **{f"St {Re}": x for Re, x in zip(REYNOLDS[1:], strouhal[1:])},
                     "lift at 60, last over first": lift[-100:].max() / lift[:500].max(),
                     "seconds": sum(run.summary["wall_seconds"] for run in each)})
    axes[0].set(xlabel="Re", ylabel="mean Cd")
    axes[1].set(xlabel="Re", ylabel="St")
    publish("cylinder", rows, axes)

    wake = panels(1, 9, 2.4)
    draw_field(wake[0], read_last_fields(each[3].directory), "vorticity", limit=3)
    publish("wake", axes=wake)
    assert all(row["lift at 60, last over first"] < 0.01 for row in rows)
    assert all(row[key] == pytest.approx(rows[-1][key], rel=0.03)
               for row in rows for key in row if key[:2] in ("Cd", "St"))


def test_strouhal_number_at_re_84():
    variants = {"": {}, "-fine": FINE, "-long": {"Mesh/Lower corner": "-10, 0"},
                "-long-small-step": {"Mesh/Lower corner": "-10, 0", "Time/Step": 0.05}}
    found = {f"St{name}": run(f"cylinder-84{name}", "cylinder/cylinder",
                              {**LEAN, "Re": 84, "Time/End": 300, **settings}
                              ).summary["forces.cylinder.strouhal"]
             for name, settings in variants.items()}
    publish("cylinder-84", [{**found, "published": CONFINED_STROUHAL}])
    assert found["St-long-small-step"] == pytest.approx(CONFINED_STROUHAL, rel=0.02)
