"""Local shear and heat flux come from the reaction, and coefficients leave out a pressure."""

import numpy as np
import pytest
from exact import womersley
from program import BOX, ROOT, STEADY, TIGHT, wall
from test_bodies import body, last
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

# A pulse between plates, whose Stokes layer is 0.1 thick.
NU = np.pi * 0.01
PULSE = {"Mesh/Lower corner": "0, -2", "Mesh/Upper corner": "1, 2", "Mesh/Periodic": "x",
         "Flow/Viscosity": NU, "Flow/Body force": "2*pi*cos(2*pi*t); 0", "Time/Step": 0.02,
         "Time/End": 6, "Output/Surfaces": "ymin", "Output/Average from": 5}
STOKES_SHEAR = 2 / np.pi * np.sqrt(2 * np.pi * NU)


def surface_field(result, boundary, name):
    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(result.directory / f"surface-{boundary}.vtu"))
    reader.Update()
    return vtk_to_numpy(reader.GetOutput().GetPointData().GetArray(name))


@pytest.mark.parametrize("cells, degree, ranks", [(40, 1, 2), (20, 2, 1)])
def test_the_shear_of_a_pulse_with_one_node_in_its_layer(run, cells, degree, ranks):
    result = run(BOX, {**PULSE, "Mesh/Cells": f"4, {cells}", "Scheme/Degree": degree}, ranks)
    assert surface_field(result, "ymin", "tawss") == pytest.approx(STOKES_SHEAR, rel=0.03)
    assert result.warnings == []


def test_cells_twice_as_thick_as_the_layer_get_a_warning(run):
    result = run(BOX, {**PULSE, "Mesh/Cells": "4, 20", "Output/Forces": "ymin", **TIGHT})
    assert result.warns("'ymin'", "thicker than its boundary layer")
    assert result.table("surfaces")["shear_x"] == pytest.approx(last(result, "forces", "fx")[0])


def test_so_does_a_body_whose_shear_is_the_gradients(run):
    result = run(BOX, {**PULSE, "Mesh/Cells": "8, 30", "Output/Surfaces": "floor",
                       **body("floor", "y + 1.6")})
    assert result.warns("'floor'", "thicker than its boundary layer", "Level")


def test_womersleys_shear_on_tetrahedra(run):
    result = run("vessels/pulse", {"Time/End": 2, "Output/Average from": 1, "Time/Step": 0.04,
                                   "Mesh/File": run.write("short.geo", (
                                       ROOT / "meshes/pipe-tetrahedra.geo").read_text().replace(
                                           "2, 0, 0, 0.5", "1, 0, 0, 0.5")), "Output/Lines": ""})
    slope = abs(womersley(0.5 - 1e-7, 10)) / 1e-7
    exact = 2 / np.pi * 0.1 * (0.25 * 2 * np.pi / 100) * slope
    assert surface_field(result, "wall", "tawss").mean() == pytest.approx(exact, rel=0.1)
    assert result.warnings == []


def test_means_and_resumed_runs_have_the_recovered_fluxes_too(run):
    """Linear cells are exact at their nodes here, and their gradient is a quarter too low."""
    case = {"Mesh/Cells": "2, 4", "Mesh/Periodic": "x", "Flow/Viscosity": 1, "Flow/Density": 3,
            "Flow/Body force": "2; 0", "Flow/Initial velocity": "y*(1 - y); 0", **TIGHT,
            "Scalars/T/Diffusivity": 1, "Scalars/T/Source": 2,
            "Scalars/T/Initial value": "y*(1 - y)", "Scalars/T/ymin/Type": "value",
            "Scalars/T/ymax/Type": "value", "Output/Surfaces": "ymin", "Output/Average from": 0.5,
            "Time/Step": 0.1}
    first = run(BOX, case)
    for column, exact in (("shear_x", 3), ("mean_shear_x", 3), ("mean_T_diffusive", 1)):
        assert first.table("surfaces")[column] == pytest.approx(exact, rel=1e-8)
    again = run(BOX, case, 2, first.directory, ["--resume"]).table("surfaces")
    assert [*again["shear_x"], *again["mean_shear_x"]] == pytest.approx([3] * 8, rel=1e-8)


def test_a_reference_pressure_is_taken_off_an_open_surface(run):
    case = {**STEADY, "Mesh/Upper corner": "4, 1", "Mesh/Cells": "32, 8", "Flow/Viscosity": 0.02,
            "Flow/Density": 1.2, **wall("xmin", "flow rate", 1), "Output/Forces": "rib, ymax",
            **body("rib", "max(abs(x - 1.25) - 0.25, y - 0.3)", Level=1)}
    gauge = run(BOX, {**case, **wall("xmax", "pressure")})
    absolute = {**case, **wall("xmax", "pressure", 101325)}
    assert len([text for text in run(BOX, absolute).warnings if "Reference pressure" in text]) == 2
    cured = run(BOX, {**absolute, "Output/Reference pressure": 101325}, 2)
    for column in ("cd", "cl", "cm"):
        assert last(cured, "forces", column) == pytest.approx(last(gauge, "forces", column), 1e-4)
    assert cured.summary["forces.rib.mean_cl"] == pytest.approx(last(cured, "forces", "cl")[0])
    assert cured.warnings == []
