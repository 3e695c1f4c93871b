import numpy as np
import pytest
from cases import PUBLISHED, near, publish, run
from published import AIRFOIL, AIRFOIL_DRAG, AIRFOIL_LADSON
from vms_tools.fields import read_last_fields
from vms_tools.pictures import draw_field, panels

# The section is symmetric, so the gap between Ladson's two sides shows how well Cp is measured.
SCATTER = np.abs(np.subtract(*AIRFOIL_LADSON)[1]).max() / 2

# Ladson's wing was short, and his Cp is itself up to 0.07 from Gregory's. The scatter adds to that.
FROM_LADSON = 0.1

WALLS = {
    "no slip": ("naca0012", "naca0012", {}),
    "wall function": ("wall-function", "wall-function", {}),
    "taller cell": ("wall-function-tall", "wall-function",
                    {"Mesh/Airfoil/First cell height": 6e-4}),
    "3D": ("wall-function-3d", "naca0012-3d",
           {"Scheme/Formulation": "conservative", "Boundaries/airfoil/Type": "wall function",
            "Mesh/Airfoil/First cell height": 6e-4}),
}


def upper_side(result):
    """x and the mean Cp, averaged along the span."""
    surface = result.table("surfaces")
    above = surface["y"] > 0
    x, station = np.unique(surface["x"][above].round(8), return_inverse=True)
    return x, np.bincount(station, surface["mean_cp"][above]) / np.bincount(station)


def from_ladson(ours):
    """From the mean of the two sides, which differ by up to 0.066. Prandtl and Glauert's rule takes
    the data from Mach 0.3 to incompressible flow."""
    lower, upper = np.array(AIRFOIL_LADSON)
    x, cp = (lower + upper) / 2
    return np.abs(np.interp(x, *ours) - cp * np.sqrt(1 - 0.3**2)).max()


def from_gregory(ours):
    x, cp = np.array(AIRFOIL)
    return np.abs(np.interp(x, *ours) - cp)[(0.05 <= x) & (x <= 0.9)].max()


@pytest.mark.quick
def test_the_pressure_on_a_coarser_mesh(once):
    result = once("airfoil/naca0012", {
        "Mesh/Airfoil/Surface cells": 64, "Mesh/Airfoil/Wake cells": 20,
        "Mesh/Airfoil/Normal cells": 32, "Time/Step": 4e-3, "Time/End": 1.2,
        "Output/Average from": 0.8})
    near("largest deviation of Cp", from_gregory(upper_side(result)), 0, by=SCATTER)


def described(wall):
    name, case, settings = WALLS[wall]
    result = run(f"airfoil/{name}", f"airfoil/{case}", settings)
    surface, span = result.table("surfaces"), 0.1 if wall == "3D" else 1
    return {"wall": wall, "Cd": result.summary["forces.airfoil.mean_cd"],
            "friction": 2 * np.sum(surface["mean_shear_x"] * surface["area"]) / span,
            "median y+": np.median(surface["mean_y_plus"]),
            "Cp from Ladson": from_ladson(upper_side(result))}


def test_a_wall_function_brings_the_drag_nearer():
    rows = [described(wall) for wall in WALLS if wall != "3D"]
    publish("airfoil-drag", rows, digits=3)
    near("largest deviation of Cp", [row["Cp from Ladson"] for row in rows], 0, by=FROM_LADSON)
    near("Cd", [row["Cd"] for row in rows[1:]], AIRFOIL_DRAG, by=abs(rows[0]["Cd"] - AIRFOIL_DRAG))


def test_the_pressure_with_a_wall_function_in_3d():
    row = described("3D")
    publish("airfoil-drag-3d", [row], digits=3)
    near("largest deviation of Cp", row["Cp from Ladson"], 0, by=FROM_LADSON)


@pytest.mark.miss
@pytest.mark.parametrize("wall", ["wall function", "3D"], ids=["2d", "3d"])
def test_the_drag(wall):
    """Most of it is friction, which a wall function must give a channel to within 10%."""
    near("Cd", described(wall)["Cd"], AIRFOIL_DRAG, per_cent=10)


def test_mean_pressure():
    axes, rows = panels(2, 5), []
    x, cp = np.array(AIRFOIL)
    for name, case in (("2D", "naca0012"), ("3D", "naca0012-3d")):
        result = run(f"airfoil/{case}", f"airfoil/{case}")
        ours, iterations = upper_side(result), result.table("history")["linear_iterations"]
        rows.append({"case": name, "nodes": int(result.summary["nodes"]), "steps": len(iterations),
                     "deviation": from_gregory(ours),
                     "mean iterations": iterations.mean(), "most": int(iterations.max()),
                     "seconds": result.summary["wall_seconds"]})
        if name == "2D":
            axes[0].plot(*ours, label=name)
            draw_field(axes[1], read_last_fields(result.directory), "mean_pressure", mesh=True)
    axes[0].plot(x, cp, **PUBLISHED, label="Gregory and O'Reilly")
    axes[0].set(xlabel="x/c", ylabel="mean Cp", ylim=(1.1, -0.6))
    axes[1].set(xlim=(-0.3, 1.3), ylim=(-0.55, 0.55))
    publish("airfoil", rows, axes, digits=3)
    near("largest deviation of Cp", [row["deviation"] for row in rows], 0, by=SCATTER)
