"""The parts of the benchmark that time steps of the channel."""

from pathlib import Path
from typing import Any

import numpy as np

from . import openfoam, openfoam_channel
from .fields import read_last_fields
from .results import read_table
from .runs import FIVE_SCHEMES, scheme
from .timing import SKIPPED, Bench, Rows, spread

LARGEST_COMPARED = 64
PAPER = {"Solver/Assembly": "textbook", "Solver/Preconditioner": "ilu",
         "Solver/Krylov method": "bicgstab"}


def developed(bench: Bench, n: int) -> Path:
    """Turbulence on n³ cells. A finer mesh starts from a coarser, and grows its own eddies."""
    if n not in bench.made:
        settings: dict[str, Any] = {"N": n}
        if n > 32:
            settings |= {"Flow/Initial solution": developed(bench, 32 if n <= 64 else 64),
                         "Flow/Initial noise": 0, "Time/End": 0.256 / n * (6400 // n)}
        bench.made[n] = bench.run("channel/developed", settings,
                                  max(bench.options.ranks))["directory"]
    return bench.made[n]


def march(bench: Bench, n: int, steps: int, settings: dict[str, Any], ranks: int = 1,
          courant: float = 0.9) -> dict[str, Any]:
    start = {"N": n, "Flow/Initial solution": developed(bench, n), "Flow/Initial noise": 0}
    history = read_table(developed(bench, n) / "history.csv")
    dt = courant * history["dt"][-1] / history["courant"][-10:].mean()
    return bench.march("channel/developed", start | settings, steps, dt, ranks)


def steps_on(bench: Bench, n: int) -> int:
    steps: int = bench.options.steps
    return max(min(steps, 20), int(steps * min(1, 32 / n)**2))


class Race:
    """Steps of both programs on one mesh, from noise or in developed turbulence."""

    def __init__(self, bench: Bench, n: int, from_noise: bool) -> None:
        self.bench, self.n, self.from_noise = bench, n, from_noise
        self.theirs = None
        if n <= LARGEST_COMPARED and not bench.options.no_openfoam:
            self.theirs = bench.directory()
            velocity = (openfoam_channel.first_velocity(n, has_waves=False) if from_noise else
                        openfoam_channel.velocity_of(read_last_fields(developed(bench, n))))
            openfoam_channel.write_case(self.theirs, n, velocity, not from_noise)

    def ours(self, steps: int, settings: dict[str, Any], ranks: int) -> dict[str, Any]:
        if self.from_noise:
            return self.bench.march("channel/channel", {"N": self.n} | settings, steps, 1e-3, ranks)
        return march(self.bench, self.n, steps, settings, ranks)

    def round(self, ranks: int) -> dict[str, Any]:
        steps = steps_on(self.bench, self.n)
        run = self.ours(steps, {}, ranks)
        if self.theirs:
            log = openfoam_channel.solve(self.theirs, ranks, steps, run["final.dt"])
            run["foam"] = np.diff([0, *openfoam.clock(log)])[SKIPPED:].mean()
        return run

    def pressure(self, settings: dict[str, Any], ranks: int) -> Any:
        run = self.ours(steps_on(self.bench, 64), {"Output/Field interval": 0} | settings, ranks)
        # By cell, for their order is the same on any number of ranks.
        fields = read_last_fields(run["directory"])
        return fields.values["pressure"][fields.cells]

    def rows(self) -> Rows:
        options = self.bench.options
        all_ranks = options.ranks if self.n <= LARGEST_COMPARED else [min(options.ranks)]
        # In rounds, so that a slow spell of the machine falls on all alike.
        rounds = [[self.round(ranks) for ranks in all_ranks] for _ in range(options.rounds)]
        if self.n <= LARGEST_COMPARED:
            tight = self.pressure({"Solver/Tolerance": 1e-11}, max(all_ranks))
        for ranks, runs in zip(all_ranks, zip(*rounds)):
            seconds = np.array([run["seconds"] for run in runs])
            row = {"flow": "from noise" if self.from_noise else "developed",
                   "cells": f"{self.n}³", "ranks": ranks, "Courant": runs[0]["courant"],
                   "iterations": runs[0]["iterations"], "s a step": np.median(seconds),
                   "µs a cell": spread(1e6 * seconds / self.n**3),
                   "set-up in steps": np.median([(run["timings.set-up"] + run["first"]) /
                                                 run["seconds"] - 1 for run in runs]),
                   "kB a node": 1e3 * runs[0]["peak_memory_mb"] / runs[0]["nodes"]}
            if ranks != all_ranks[0]:
                row["speed-up"] = spread([each[0]["seconds"] for each in rounds] / seconds)
            if self.n <= LARGEST_COMPARED:
                error = self.pressure({}, ranks) - tight
                row["pressure error %"] = float(100 * error.std() / tight.std())
            if self.theirs:
                row["pimpleFoam s"] = np.median([run["foam"] for run in runs])
                row["over pimpleFoam"] = spread(seconds / [run["foam"] for run in runs])
            yield row


def channel(bench: Bench) -> Rows:
    for n in bench.options.cells:
        yield from Race(bench, n, from_noise=False).rows()
    yield from Race(bench, min(bench.options.cells), from_noise=True).rows()


def ranks(bench: Bench) -> Rows:
    for n_ranks in (1, 4, 16, 64):
        cube = bench.run("cavity/cube", {}, n_ranks)
        yield {"ranks": n_ranks,
               "a step of the channel": march(bench, 32, 12, {}, n_ranks)["iterations"],
               "the steady cube": int(cube["linear_iterations"])}


def degree(bench: Bench) -> Rows:
    """The conservative scheme on 36³ nodes, with steps that give one Courant number."""
    degrees = (1, 2, 3, 4)
    start = {"Flow/Initial solution": developed(bench, 32), "Flow/Initial noise": 0}

    def run(k: int, steps: int, dt: float) -> dict[str, Any]:
        return bench.march("channel/friction", start | {"Degree": k}, steps, dt)

    steps = {k: 4e-3 * 0.9 / run(k, 12, 4e-3)["courant"] for k in degrees}
    rounds = [[run(k, 40, steps[k]) for k in degrees] for _ in range(bench.options.rounds)]
    for k, runs in zip(degrees, zip(*rounds)):
        yield {"degree": k, "Courant": runs[0]["courant"], "iterations": runs[0]["iterations"],
               "µs an unknown": np.median([1e6 * run["seconds"] / run["unknowns"] for run in runs]),
               "over degree 1": spread([run["seconds"] / each[0]["seconds"]
                                        for run, each in zip(runs, rounds)])}


def choices(bench: Bench) -> Rows:
    def compare(name: str, run: Any, steps: int, fixed: list[str]) -> dict[str, Any]:
        runs = {choice: run({"Solver/Preconditioner": choice}, 8 if choice == "ilu" else steps)
                for choice in ["auto", *fixed]}
        return {"case": name, "Courant": runs["auto"]["courant"],
                "auto takes": runs["auto"]["preconditioner"],
                "iterations": runs["auto"]["iterations"],
                **{f"{choice} s": each["seconds"] for choice, each in runs.items()}}

    # A factorisation of the 32³ channel takes gigabytes and minutes.
    for courant in (0.9, 4):
        yield compare("channel",
                      lambda settings, steps: march(bench, 32, steps, settings, 1, courant),
                      20, ["ilu"])
    for case, n_steps, dt in [("cylinder/cylinder", 100, 0.1), ("airfoil/naca0012", 100, 2e-3)]:
        yield compare(Path(case).parent.name,
                      lambda settings, steps: bench.march(case, settings, steps, dt),
                      n_steps, ["ilu", "direct"])
    yield {"case": "channel, the paper's set-up", "ilu s": march(bench, 32, 2, PAPER)["seconds"]}


def schemes(bench: Bench) -> Rows:
    def run(case: str, settings: dict[str, Any]) -> dict[str, Any]:
        if case == "channel":
            return march(bench, 32, 30, settings)
        return bench.march("cavity/cavity", settings, 30, 1)

    for case in ("channel", "cavity"):
        rounds = [{name: run(case, scheme(name)) for name in FIVE_SCHEMES}
                  for _ in range(bench.options.rounds)]
        for name, first in rounds[0].items():
            yield {"case": case, "scheme": name, "Newton": first["newton"],
                   "Krylov": first["iterations"],
                   "s a step": np.median([runs[name]["seconds"] for runs in rounds]),
                   "over oseen-0.5": spread([runs[name]["seconds"] / runs["oseen-0.5"]["seconds"]
                                             for runs in rounds])}
