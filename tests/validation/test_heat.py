"""Natural convection against published values."""

import numpy as np
import pytest
from cases import LEAN, publish, run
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


def test_the_square_cavity():
    results = {Ra: run(f"heat/cavity-{Ra:g}", "heat/cavity", {"Ra": Ra}) for Ra in CAVITY}
    rows = [compared(each, nusselt(each, Ra)[0], CAVITY[Ra], Ra=Ra) for Ra, each in results.items()]
    axes = panels(2, 4.8, 4)
    for panel, Ra in zip(axes, (1e5, 1e8)):
        draw_field(panel, read_last_fields(results[Ra].directory), "T", False)
        panel.set(title=f"Ra 1e{np.log10(Ra):.0f}")
    publish("heated-cavity", rows, axes, digits=5)
    assert all(abs(row["error %"]) < 0.5 for row in rows)


def test_rolls():
    rows = []
    for (Ra, Pr), published in ROLLS.items():
        result = run(f"heat/rolls-{Ra:g}-{Pr}", "heat/rolls", {**LEAN, "Ra": Ra, "Pr": Pr, "N": 64})
        rows.append(compared(result, nusselt(result, Ra, Pr)[0], published, Ra=Ra, Pr=Pr))
        rows[-1]["spectral"] = nusselt_of_rolls(Ra, Pr)
    publish("rolls", rows, digits=5)
    assert all(row["Nu"] == pytest.approx(row["spectral"], rel=2e-4) for row in rows)

    # Above this the published values are themselves over 1% from the spectral ones.
    assert all(abs(row["error %"]) < 1 for row in rows if row["Ra"] <= 2e4)


def test_the_tall_cavity():
    """Christon, Gresho and Sutton (2002) give these, from Le Quere's spectral solution."""
    result = run("heat/tall", "heat/tall-cavity", LEAN)
    last = slice(-2000, None)
    probe = result.table("probes")
    time, T = probe["time"][last], probe["T"][last]
    swing = T - T.mean()
    rises = np.flatnonzero((swing[:-1] < 0) & (swing[1:] >= 0))
    crossings = time[rises] - swing[rises] / np.diff(swing)[rises] * np.diff(time)[rises]
    periods = slice(rises[0], rises[-1])
    row = {"period": np.diff(crossings).mean(), "mean T": T[periods].mean(), "range": np.ptp(T),
           "Nu": nusselt(result, 3.4e5)[last][periods].mean(),
           "seconds": result.summary["wall_seconds"]}
    publish("tall-cavity", [row], digits=6)
    assert [row["period"], row["Nu"]] == pytest.approx([3.4115, 4.57946], rel=0.01)
