"""The part of the benchmark that times the steady lid-driven cube, against simpleFoam."""

import shutil
from pathlib import Path
from typing import Any

import numpy as np

from . import openfoam
from .openfoam import write
from .results import UserError, read_table
from .runs import start
from .timing import ROOT, Bench, Rows, spread

# The least u on the upright centre line, and the greatest and least v on the level one
# (Albensoeder and Kuhlmann, 2005).
EXTREMA = np.array([-0.2803833, 0.2466511, -0.4350186])
MOST_ITERATIONS = 5000


def cosine_widths(n: int) -> list[float]:
    return list(np.diff(1 - np.cos(np.linspace(0, np.pi, n + 1))) / 2)


def write_schemes(case: Path, is_orthogonal: bool) -> None:
    """Central differences, for a steady laminar flow."""
    correction = "orthogonal" if is_orthogonal else "corrected"
    usual = {"ddt": "steadyState", "grad": "Gauss linear", "div": "Gauss linear",
             "laplacian": f"Gauss linear {correction}", "interpolation": "linear",
             "snGrad": correction}
    schemes = {f"{term}Schemes": {"default": scheme} for term, scheme in usual.items()}
    schemes["divSchemes"] |= {f"div(phi,{field})": "bounded Gauss linear" for field in "UT"}
    write(case, "system/fvSchemes", schemes)
    write(case, "constant/turbulenceProperties", {"simulationType": "laminar"})
    openfoam.write_control(case, MOST_ITERATIONS, 1, MOST_ITERATIONS)


def their_case(case: Path, mesh: int | Path) -> Path:
    """SIMPLEC, down to residuals of 1e-5."""
    write_schemes(case, isinstance(mesh, int))
    rough = {"tolerance": 1e-8, "relTol": 0.1}
    write(case, "system/fvSolution", {
        "solvers": {"p": {"solver": "GAMG", "smoother": "GaussSeidel", **rough},
                    "U": {"solver": "smoothSolver", "smoother": "symGaussSeidel", **rough}},
        "SIMPLE": {"consistent": "yes", "pRefCell": 0, "pRefValue": 0,
                   "residualControl": {"p": 1e-5, "U": 1e-5}},
        "relaxationFactors": {"equations": {"U": 0.9}}})
    write(case, "constant/transportProperties", {"transportModel": "Newtonian", "nu": 1e-3})
    if isinstance(mesh, int):
        openfoam.write_box(case, [cosine_widths(mesh)] * 3, {})
        openfoam.run(case, "blockMesh")
    else:
        openfoam.run(case, "gmshToFoam", mesh)
        openfoam.run(case, "renumberMesh", "-overwrite")
    openfoam.write_field(case, "U", "1 -1 0", "uniform (0 0 0)", {
        "ymax": {"type": "fixedValue", "value": "uniform (1 0 0)"}, '".*"': {"type": "noSlip"}})
    openfoam.write_field(case, "p", "2 -2 0", "uniform 0", {'".*"': {"type": "zeroGradient"}})
    return case


def unstructured_mesh(directory: Path) -> Path:
    """Both programs get the same hexahedra, which are quarters of tetrahedra."""
    if not shutil.which("gmsh"):
        raise UserError("Gmsh is missing. Run: apt-get install gmsh")
    path = directory / "cube.msh"
    start(["gmsh", "-3", ROOT / "meshes/cube.geo", "-format", "msh2", "-o", path], check=True)
    return path


def error_in_per_cent(run: dict[str, Any]) -> float:
    lines = read_table(run["directory"] / "lines.csv")
    u, v = lines["u"][lines["line"] == 0], lines["v"][lines["line"] == 1]
    return float(100 * np.abs([u.min(), v.max(), v.min()] / EXTREMA - 1).max())


def steady(bench: Bench) -> Rows:
    sizes = [n for n in bench.options.cells if n <= 64]
    for mesh in [*sizes, unstructured_mesh(bench.directory())]:
        settings: dict[str, Any] = ({"N": mesh} if isinstance(mesh, int) else
                                    {"Mesh/Type": "file", "Mesh/File": mesh})
        theirs = None if bench.options.no_openfoam else their_case(bench.directory(), mesh)
        runs, clocks = [], []
        for _ in range(bench.options.rounds):
            runs.append(bench.run("cavity/cube", settings))
            if theirs:
                clocks.append(openfoam.clock(openfoam.run(theirs, "simpleFoam")))
        seconds, run = np.array([run["process"] for run in runs]), runs[0]
        row = {"mesh": f"{mesh}³" if isinstance(mesh, int) else "unstructured",
               "cells": int(run["cells"]), "s": np.median(seconds),
               "nonlinear": int(run["newton_iterations"]),
               "linear in each": run["linear_iterations"] / run["newton_iterations"],
               "error %": error_in_per_cent(run),
               "kB a node": 1e3 * run["peak_memory_mb"] / run["nodes"]}
        if clocks:
            row |= {"simpleFoam s": np.median([clock[-1] for clock in clocks]),
                    "its iterations": len(clocks[0]),
                    "over simpleFoam": spread(seconds / [clock[-1] for clock in clocks])}
        yield row
