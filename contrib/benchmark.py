#!/usr/bin/python3
"""Times step-vms on this machine, which should be idle. Each part prints a table.

parts:
  channel   the fast path, the paper's solver set-up and OpenFOAM, with a check of the pressure
  ranks     Krylov iterations on 1 to 16 ranks, which may share cores
  degree    the cost of an unknown at degrees 1 and 2
  choices   auto against each fixed preconditioner
  schemes   the cost of a step in the paper's five schemes
  friction  the error of a turbulent channel's friction against core-seconds, for step-vms and
            OpenFOAM on three meshes each; it takes over half an hour, and draws a picture
"""

import argparse
import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from vms_tools import friction_race, openfoam
from vms_tools.fields import read_last_fields
from vms_tools.results import flattened, read_table
from vms_tools.runs import FIVE_SCHEMES, markdown, run_once, run_tool, scheme

CASES = Path(__file__).resolve().parents[1] / "prm"
CHANNEL = "channel/channel.prm"
STEP = 1e-3
SKIPPED = 5  # Steps that are left out of every mean, for they hold one-off work.
LARGEST_COMPARED = 64
PAPER = {"Solver/Assembly": "textbook", "Solver/Preconditioner": "ilu",
         "Solver/Krylov method": "bicgstab"}

Rows = Iterator[dict[str, Any]]


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: str) -> None:
        self.options = options
        self.scratch = scratch

    def directory(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def run(self, case: str, settings: dict[str, Any], steps: int, dt: float = STEP,
            ranks: int = 1) -> dict[str, Any]:
        """The summary, and the means over the steps of seconds, iterations and newton."""
        directory = self.directory()
        timed = {"Time/Step": dt, "Time/End": steps * dt, "Time/Steady tolerance": 0,
                 "Output/Checkpoint interval": -1, "Output/Field interval": -1, **settings}
        result = flattened(run_once([CASES / case], timed, directory, ranks))
        if result["status"] != "completed":
            return {"seconds": np.inf, "iterations": np.nan, "newton": np.nan}
        history = read_table(directory / "history.csv")
        later = slice(min(SKIPPED, steps // 2), None)
        return {**result, "directory": directory, "first": history["wall_seconds"][0],
                "courant": history["courant"][later].mean(),
                "seconds": history["wall_seconds"][later].mean(),
                "iterations": history["linear_iterations"][later].mean(),
                "newton": history["newton_iterations"][later].mean()}

    def pressure(self, n: int, ranks: int, settings: dict[str, Any]) -> Any:
        run = self.run(CHANNEL, {"N": n, "Output/Field interval": 0, **settings}, 30, ranks=ranks)
        # By cell, for their order is the same on any number of ranks.
        fields = read_last_fields(run["directory"])
        return fields.values["pressure"][fields.cells]

    def race(self, n: int, ranks: int) -> dict[str, Any]:
        """One run of the fast path, and one of OpenFOAM."""
        steps = self.options.steps
        run = self.run(CHANNEL, {"N": n}, steps, ranks=ranks)
        if n <= LARGEST_COMPARED and not self.options.no_openfoam:
            foam = openfoam.seconds_of_steps(self.directory(), n, ranks, steps, STEP)
            run["foam"] = np.mean(foam[SKIPPED:])
        return run

    def channel(self) -> Rows:
        # In rounds, so that a slow spell of the machine falls on all alike.
        sizes = list(itertools.product(self.options.cells, self.options.ranks))
        rounds = [[self.race(*size) for size in sizes] for _ in range(self.options.rounds)]
        tight = {n: self.pressure(n, max(self.options.ranks), {"Solver/Tolerance": 1e-11})
                 for n in self.options.cells if n <= LARGEST_COMPARED}
        for (n, ranks), runs in zip(sizes, zip(*rounds)):
            fast, seconds = runs[0], np.median([run["seconds"] for run in runs])
            set_up = np.median([run["timings.set-up"] + run["first"] for run in runs])
            row = {"cells": f"{n}³", "ranks": ranks, "s a step": seconds,
                   "µs a cell": 1e6 * seconds / n**3, "iterations": fast["iterations"],
                   "set-up in steps": set_up / seconds - 1,
                   "kB a node": 1e3 * fast["peak_memory_mb"] / fast["nodes"]}
            if n in tight:
                error = self.pressure(n, ranks, {}) - tight[n]
                row["pressure error %"] = float(100 * error.std() / tight[n].std())
            if "foam" in fast:
                row["pimpleFoam s"] = np.median([run["foam"] for run in runs])
                row["over pimpleFoam"] = seconds / row["pimpleFoam s"]
            if n <= 32:
                row["paper's set-up s"] = self.run(CHANNEL, {"N": n, **PAPER}, 4,
                                                   ranks=ranks)["seconds"]
            yield row

    def ranks(self) -> Rows:
        for ranks in (1, 2, 4, 8, 16):
            run = self.run(CHANNEL, {"N": 32}, 20, ranks=ranks)
            yield {"ranks": ranks, "iterations": run["iterations"]}

    def degree(self) -> Rows:
        for degree in (1, 2):
            run = self.run(CHANNEL, {"N": 32 // degree, "Scheme/Degree": degree},
                           self.options.steps)
            yield {"degree": degree, "unknowns": run["unknowns"], "iterations": run["iterations"],
                   "µs an unknown": 1e6 * run["seconds"] / run["unknowns"]}

    def choices(self) -> Rows:
        # A factorisation of the 32³ channel takes gigabytes and minutes.
        cases = [(CHANNEL, {"N": 32}, 20, dt, ["two-level", "ilu"])
                 for dt in (2.3e-3, 9.2e-3, 3.6e-2, 0.144)]
        cases += [("cylinder/cylinder.prm", {}, 100, 0.1, ["two-level", "ilu", "direct"]),
                  ("airfoil/naca0012.prm", {}, 100, 2e-3, ["two-level", "ilu", "direct"])]
        for case, settings, steps, dt, fixed in cases:
            runs = {name: self.run(case, {**settings, "Solver/Preconditioner": name},
                                   steps // 5 if name == "ilu" else steps, dt)
                    for name in ["auto", *fixed]}
            auto = runs["auto"]
            yield {"case": Path(case).parent.name, "Courant": auto.get("courant"),
                   "auto takes": auto.get("preconditioner"), "iterations": auto["iterations"],
                   "auto over best": auto["seconds"] / min(runs[n]["seconds"] for n in fixed),
                   **{f"{name} s": run["seconds"] for name, run in runs.items()}}

    def schemes(self) -> Rows:
        for case, n, dt in [("cavity/cavity.prm", 128, 1), (CHANNEL, 32, STEP)]:
            runs = {name: self.run(case, {"N": n, **scheme(name)}, 30, dt)
                    for name in FIVE_SCHEMES}
            for name, run in runs.items():
                yield {"case": Path(case).parent.name, "scheme": name, "s a step": run["seconds"],
                       "over oseen-0.5": run["seconds"] / runs["oseen-0.5"]["seconds"],
                       "Newton": run["newton"], "Krylov": run["iterations"]}

    def friction(self) -> Rows:
        return friction_race.race(CASES / "channel/friction.prm", self.scratch,
                                  not self.options.no_openfoam, self.options.picture)


def main() -> int:
    parts = ["channel", "ranks", "degree", "choices", "schemes", "friction"]
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("--part", action="append", choices=[*parts, "all"], help="by default, channel")
    add("--cells", type=int, nargs="+", default=[32, 64], help="along each side of the channel")
    add("--ranks", type=int, nargs="+", default=[1, 2])
    add("--steps", type=int, default=100)
    add("--rounds", type=int, default=3, help="of the channel's runs; their median counts")
    add("--no-openfoam", action="store_true")
    add("--picture", type=Path, default=Path("friction.png"), help="where friction draws")
    options = parser.parse_args()

    chosen = options.part or ["channel"]
    is_accurate = True
    with tempfile.TemporaryDirectory() as scratch:
        for part in parts if "all" in chosen else chosen:
            rows = list(getattr(Bench(options, scratch), part)())
            is_accurate &= all(row.get("pressure error %", 0) < 1 for row in rows)
            print(f"\n{part}\n\n{markdown(rows, digits=3)}", flush=True)
    if not is_accurate:
        print("\nThe pressure is more than 1% from a tight solve, so these times do not count.")
    return 0 if is_accurate else 3


if __name__ == "__main__":
    run_tool(main)
