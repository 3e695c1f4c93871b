"""The parts of the benchmark that time scalars."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from . import channel_timing, openfoam, steady_timing
from .openfoam import write
from .results import read_table
from .timing import Bench, Rows, spread

RA, PR, NUSSELT = 1e6, 0.71, 8.8252  # The last is Le Quéré's (1991).
HEAT: dict[str, Any] = {f"Scalars/T/{entry}": value for entry, value in {
    "Diffusivity": "1/(0.71*Re)", "Initial value": "y/2", "ymin/Type": "value",
    "ymax/Type": "value", "ymax/Value": 1}.items()}


def scalar(bench: Bench) -> Rows:
    """The channel between a cold wall and a hot one."""
    for n in [n for n in bench.options.cells if n <= 32]:
        choices: list[dict[str, Any]] = [{}, HEAT]
        rounds = [[channel_timing.march(bench, n, bench.options.steps, settings)
                   for settings in choices] for _ in range(bench.options.rounds)]
        history = read_table(rounds[0][1]["directory"] / "history.csv")
        yield {"cells": f"{n}³", "iterations of the scalar": history["T_iterations"].mean(),
               "a step with it over one without": spread([heated["seconds"] / plain["seconds"]
                                                          for plain, heated in rounds])}


def their_cavity(case: Path, n: int) -> tuple[float, float]:
    """The seconds and the Nusselt number of buoyantBoussinesqSimpleFoam, with central
    differences. Its examples relax T by 0.5, which takes four times the iterations."""
    widths = steady_timing.cosine_widths(n)
    steady_timing.write_schemes(case, is_orthogonal=True)
    rough = {"tolerance": 1e-9, "relTol": 0.1}
    write(case, "system/fvSolution", {
        "solvers": {"p_rgh": {"solver": "GAMG", "smoother": "GaussSeidel", **rough},
                    '"U|T"': {"solver": "smoothSolver", "smoother": "symGaussSeidel", **rough}},
        "SIMPLE": {"pRefCell": 0, "pRefValue": 0,
                   "residualControl": {name: 1e-5 for name in ("p_rgh", "U", "T")}},
        "relaxationFactors": {"fields": {"p_rgh": 0.7}, "equations": {"U": 0.3, "T": 0.98}}})
    write(case, "constant/transportProperties", {
        "transportModel": "Newtonian", "nu": np.sqrt(PR / RA), "beta": 1, "TRef": 0, "Pr": PR,
        "Prt": 1})
    write(case, "constant/g", {"dimensions": "[0 1 -2 0 0 0 0]", "value": "(0 -1 0)"},
          "uniformDimensionedVectorField")
    flat = {"type": "empty"}
    openfoam.write_box(case, [widths, widths, [1]], {"zmin": flat, "zmax": flat})

    def write_field(name: str, dimensions: str, walls: dict[str, Any], inside: str = "0") -> None:
        openfoam.write_field(case, name, dimensions, f"uniform {inside}", {**walls, '"z.*"': flat})

    def fixed(value: float, kind: str = "fixedValue") -> dict[str, str]:
        return {"type": kind, "value": f"uniform {value}"}

    write_field("U", "1 -1 0", {'".*"': {"type": "noSlip"}}, "(0 0 0)")
    write_field("p_rgh", "2 -2 0", {'".*"': {**fixed(0, "fixedFluxPressure"), "rho": "rhok"}})
    write_field("alphat", "2 -1 0", {'".*"': fixed(0)})
    write_field("T", "0 0 1", {"xmin": fixed(0.5), "xmax": fixed(-0.5),
                               '"y.*"': {"type": "zeroGradient"}})
    openfoam.run(case, "blockMesh")
    clock = openfoam.clock(openfoam.run(case, "buoyantBoussinesqSimpleFoam"))
    values = re.findall(r"^-?\d\S*$", (case / str(len(clock)) / "T").read_text(), re.MULTILINE)
    first_column = np.array(values[1:n * n + 1:n], float)
    return clock[-1], float((0.5 - first_column) / (widths[0] / 2) @ widths)


def our_cavity(bench: Bench, n: int) -> tuple[float, float]:
    run = bench.run("heat/cavity", {"Ra": RA, "N": n})
    heat = read_table(run["directory"] / "fluxes.csv")["T_diffusive"][-1]
    return run["process"], heat * np.sqrt(RA * PR)


def heat(bench: Bench) -> Rows:
    """The heated cavity. Our meshes count nodes, and OpenFOAM's cells."""
    def theirs(n: int) -> tuple[float, float]:
        return their_cavity(bench.directory(), n)

    def ours(n: int) -> tuple[float, float]:
        return our_cavity(bench, n)

    runners = [("step-vms", ours, n) for n in (32, 64, 128)]
    if not bench.options.no_openfoam:
        runners += [("OpenFOAM", theirs, n) for n in (32, 64, 128)]
    rounds = [[run(n) for _, run, n in runners] for _ in range(bench.options.rounds)]
    for (program, _, n), results in zip(runners, zip(*rounds)):
        yield {"program": program, "mesh": f"{n}²", "s": spread([each[0] for each in results]),
               "error of Nu %": 100 * (results[0][1] / NUSSELT - 1)}
