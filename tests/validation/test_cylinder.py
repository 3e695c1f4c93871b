import numpy as np
import pytest
from cases import LEAN, near, publish, run, runs
from published import CONFINED_ONSET, CONFINED_STROUHAL
from vms_tools.fields import read_last_fields
from vms_tools.pictures import draw_field, panels
from vms_tools.runs import FIVE_SCHEMES

REYNOLDS = [60, 100, 150, 200, 250]
FINE = {"Around": 160}


@pytest.mark.quick
def test_the_onset_of_shedding(once):
    """A small push dies away 2% below the published onset, and grows 2% above it."""
    onset, published = CONFINED_ONSET
    growth, strouhal = [], []
    for Re in (0.98 * onset, 1.02 * onset):
        result = once("cylinder/cylinder", {
            "Re": Re, "Around": 32, "Scheme/Degree": 2, "Mesh/Lower corner": "-7, 0",
            "Flow/Initial velocity": "4*y*(5 - y)/25; 0.03*exp(-(x - 4.5)^2 - (y - 2.5)^2)",
            "Time/Step": 0.05, "Time/End": 70, "Output/Average from": 45})
        lift = result.table("forces")["cl"]
        period = round(1 / published / 0.05)
        growth.append(np.log(np.ptp(lift[-period:]) / np.ptp(lift[-3 * period:-2 * period])))
        strouhal.append(result.summary["forces.cylinder.strouhal"])
    assert growth[0] < growth[1]
    near("Re at the onset", onset * (0.98 + 0.04 * growth[0] / (growth[0] - growth[1])), onset,
         per_cent=2)
    near("St at the onset", np.mean(strouhal), published, per_cent=1)


def test_lesson_8():
    """Only above the onset is there a Strouhal number."""
    steady, shedding = (each.summary for each in runs(
        "cylinder", "cylinder/cylinder", {"scheme": ["oseen-0.5"], "Re": [60, 100]}, LEAN))
    assert steady["forces.cylinder.strouhal"] is None
    assert "dying away" in steady["forces.cylinder.strouhal_reason"]
    assert shedding["forces.cylinder.strouhal"] > CONFINED_STROUHAL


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


def strouhal_at_84(name, settings):
    return run(f"cylinder-84/{name}", "cylinder/cylinder",
               {**LEAN, "Re": 84, "Output/Average from": 150, **settings}
               ).summary["forces.cylinder.strouhal"]


LONG = {"Mesh/Lower corner": "-10, 0", "Scheme/Degree": 2}
FINEST = {**LONG, "Around": 48, "Time/Step": 0.025}
PUBLISHED_TO = 0.001


def test_the_strouhal_number_at_re_84_is_converged():
    found = {"shipped": strouhal_at_84("shipped", {}),
             "long": strouhal_at_84("long", {**LONG, "Around": 32, "Time/Step": 0.05}),
             "finest": strouhal_at_84("finest", FINEST)}
    publish("cylinder-84", [{**found, "published": CONFINED_STROUHAL}])
    near("St on the coarser mesh", found["long"], found["finest"], by=PUBLISHED_TO)


@pytest.mark.miss
def test_the_strouhal_number_at_re_84():
    near("St at Re 84", strouhal_at_84("finest", FINEST), CONFINED_STROUHAL, by=PUBLISHED_TO)
