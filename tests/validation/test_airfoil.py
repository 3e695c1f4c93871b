import numpy as np
from cases import PUBLISHED, publish, run
from published import AIRFOIL, AIRFOIL_LADSON
from vms_tools.fields import read_last_fields
from vms_tools.pictures import draw_field, panels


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


def test_drag_with_a_wall_function():
    rows = []
    for name, case, settings in (
            ("no slip", "naca0012", {}), ("wall function", "wall-function", {}),
            ("taller cell", "wall-function", {"Mesh/Airfoil/First cell height": 6e-4})):
        result = run(f"airfoil/{case}{'-tall' if settings else ''}", f"airfoil/{case}", settings)
        surface = result.table("surfaces")
        friction = 2 * np.sum(surface["mean_shear_x"] * surface["area"])
        rows.append({"wall": name, "Cd": result.summary["forces.airfoil.mean_cd"],
                     "friction": friction, "median y+": np.median(surface["mean_y_plus"]),
                     "Cp from Ladson": from_ladson(upper_side(result))})
    publish("airfoil-drag", rows, digits=3)
    assert all(abs(row["Cd"] - 0.008) < abs(rows[0]["Cd"] - 0.008) for row in rows[1:])


def test_a_wall_function_in_3d():
    result = run("airfoil/wall-function-3d", "airfoil/naca0012-3d", {
        "Scheme/Formulation": "conservative", "Boundaries/airfoil/Type": "wall function",
        "Mesh/Airfoil/First cell height": 6e-4})
    row = {"Cd": result.summary["forces.airfoil.mean_cd"],
           "median y+": np.median(result.table("surfaces")["mean_y_plus"]),
           "friction": 2 * np.sum(result.table("surfaces")["mean_shear_x"] *
                                  result.table("surfaces")["area"]) / 0.1,
           "Cp from Ladson": from_ladson(upper_side(result)),
           "seconds": result.summary["wall_seconds"]}
    publish("airfoil-drag-3d", [row], digits=3)
    assert 0.002 < row["Cd"] < 0.016 and row["Cp from Ladson"] < 0.1


def test_mean_pressure():
    axes, rows = panels(2, 5), []
    x, cp = np.array(AIRFOIL)
    compared = (0.05 <= x) & (x <= 0.9)
    for name, case in (("2D", "naca0012"), ("3D", "naca0012-3d")):
        result = run(f"airfoil/{case}", f"airfoil/{case}")
        ours, iterations = upper_side(result), result.table("history")["linear_iterations"]
        rows.append({"case": name, "nodes": int(result.summary["nodes"]), "steps": len(iterations),
                     "deviation": np.abs(np.interp(x, *ours) - cp)[compared].max(),
                     "mean iterations": iterations.mean(), "most": int(iterations.max()),
                     "seconds": result.summary["wall_seconds"]})
        if name == "2D":
            axes[0].plot(*ours, label=name)
            draw_field(axes[1], read_last_fields(result.directory), "mean_pressure", mesh=True)
    axes[0].plot(x, cp, **PUBLISHED, label="Gregory and O'Reilly")
    axes[0].set(xlabel="x/c", ylabel="mean Cp", ylim=(1.1, -0.6))
    axes[1].set(xlim=(-0.3, 1.3), ylim=(-0.55, 0.55))
    publish("airfoil", rows, axes, digits=3)
    assert all(row["deviation"] < 0.0255 for row in rows)
