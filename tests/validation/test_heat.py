"""Natural convection against published values."""

import numpy as np
import pytest
from cases import LEAN, near, publish, run
from spectral_rolls import nusselt_of_rolls
from vms_tools.fields import read_last_fields
from vms_tools.pictures import draw_field, panels

# de Vahl Davis (1983) at 1e3, Hortmann, Peric and Scheuerer (1990) to 1e5, then Le Quere (1991).
CAVITY = {1e3: 1.118, 1e4: 2.24475, 1e5: 4.52164, 1e6: 8.8252, 1e7: 16.523, 1e8: 30.23}
# Clever and Busse (1974), by Rayleigh and Prandtl number.
ROLLS = {(2000, 0.71): 1.212, (2500, 0.71): 1.475, (5000, 0.71): 2.116, (1e4, 0.71): 2.661,
         (2e4, 0.71): 3.258, (3e4, 0.71): 3.662, (5e4, 0.71): 4.245, (2000, 7): 1.214,
         (5000, 7): 2.112, (2e4, 7): 3.119}


def nusselt(result, Ra, Pr=0.71):
    """On the cold wall, after each step."""
    fluxes = result.table("fluxes")
    return (fluxes["T_diffusive"] / fluxes["area"])[1::2] * np.sqrt(Ra * Pr)


def compared(result, ours, published, **labels):
    return {**labels, "Nu": ours, "published": published, "error %": 100 * (ours / published - 1),
            "seconds": result.summary["wall_seconds"]}


@pytest.mark.quick
def test_the_shipped_square_cavity(once):
    near("Nu at Ra 1e6", nusselt(once("heat/cavity"), 1e6)[0], CAVITY[1e6], per_cent=0.1)


def test_the_square_cavity():
    results = {Ra: run(f"heat/cavity-{Ra:g}", "heat/cavity", {"Ra": Ra}) for Ra in CAVITY}
    rows = [compared(each, nusselt(each, Ra)[0], CAVITY[Ra], Ra=Ra) for Ra, each in results.items()]
    axes = panels(2, 4.8, 4)
    for panel, Ra in zip(axes, (1e5, 1e8)):
        draw_field(panel, read_last_fields(results[Ra].directory), "T", False)
        panel.set(title=f"Ra 1e{np.log10(Ra):.0f}")
    publish("heated-cavity", rows, axes, digits=5)
    # The shortest published values have four digits.
    for row in rows:
        near(f"Nu at Ra {row['Ra']:g}", row["Nu"], row["published"], per_cent=0.1)


def test_rolls():
    rows = []
    for (Ra, Pr), published in ROLLS.items():
        result = run(f"heat/rolls-{Ra:g}-{Pr}", "heat/rolls", {**LEAN, "Ra": Ra, "Pr": Pr, "N": 64})
        rows.append(compared(result, nusselt(result, Ra, Pr)[0], published, Ra=Ra, Pr=Pr))
        rows[-1]["spectral"] = nusselt_of_rolls(Ra, Pr)
    publish("rolls", rows, digits=5)
    for row in rows:
        name = f"Nu at Ra {row['Ra']:g} and Pr {row['Pr']}"
        near(name, row["Nu"], row["spectral"], per_cent=0.02)
        # Two of the published values are themselves over 1% from the spectral ones.
        if abs(row["spectral"] / row["published"] - 1) < 0.01:
            near(name, row["Nu"], row["published"], per_cent=1)


def test_the_tall_cavity():
    """Christon, Gresho and Sutton (2002) give these, from Le Quere's spectral solution."""
    result = run("heat/tall", "heat/tall-cavity", LEAN)
    probe = result.table("probes")
    last = probe["time"] > probe["time"][-1] - 50
    time, T = probe["time"][last], probe["T"][last]
    swing = T - T.mean()
    rises = np.flatnonzero((swing[:-1] < 0) & (swing[1:] >= 0))
    crossings = time[rises] - swing[rises] / np.diff(swing)[rises] * np.diff(time)[rises]
    periods = slice(rises[0], rises[-1])
    row = {"period": np.diff(crossings).mean(), "mean T": T[periods].mean(), "range": np.ptp(T),
           "range of u": np.ptp(probe["u"][last]),
           "Nu": nusselt(result, 3.4e5)[last][periods].mean(),
           "seconds": result.summary["wall_seconds"]}
    publish("tall-cavity", [row], digits=6)
    for name, wanted in (("period", 3.4115), ("Nu", 4.57946), ("mean T", 0.26548)):
        near(name, row[name], wanted, per_cent=1)
    # The swing goes as the root of the distance from the onset, which is a tenth of Ra. So an error
    # that acts as 1% in Ra makes 5% here.
    for name, wanted in (("range", 0.04274), ("range of u", 0.054828)):
        near(name, row[name], wanted, per_cent=5)
