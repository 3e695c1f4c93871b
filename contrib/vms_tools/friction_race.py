"""How much computing does the right friction of a turbulent channel take? Each program runs
prm/channel/friction.prm on three meshes, from the same start and on one core."""

import resource
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from . import openfoam, openfoam_channel, pictures
from .results import UserError, read_table
from .runs import run_once
from .statistics import time_mean_and_error

END, AVERAGE_FROM = 8, 4
OUR_NODES, THEIR_CELLS = (18, 24, 36), (32, 48, 64)


def row(program: str, n: int, seconds: float, forces: Any) -> dict[str, Any]:
    """Both programs conserve momentum, so the driving force is the friction. The true one is 1."""
    mean, error = time_mean_and_error(forces[len(forces) * AVERAGE_FROM // END:])
    return {"program": program, "mesh": f"{n}³", "steps": len(forces),
            "core-seconds": round(seconds), "friction error %": 100 * (mean - 1), "±": 100 * error}


def cpu_seconds_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def ours(case: Path, n: int, directory: Path) -> dict[str, Any]:
    before = cpu_seconds_of_children()
    summary = run_once([case], {"N": n, "Time/End": END, "Output/Field interval": -1}, directory)
    if summary["status"] != "completed":
        raise UserError(f"the channel on {n}³ nodes failed: {summary.get('message')}")
    return row("step-vms", n, cpu_seconds_of_children() - before,
               read_table(directory / "history.csv")["driving_force"])


def theirs(n: int, directory: Path) -> dict[str, Any]:
    # A Courant number near 0.9.
    steps = round(END * n / 0.256)
    start = openfoam_channel.first_velocity(n, has_waves=True)
    openfoam_channel.write_case(directory, n, start, holds_flow_rate=True)
    log = openfoam_channel.solve(directory, 1, steps, END / steps)
    return row("pimpleFoam", n, openfoam.clock(log)[-1], openfoam_channel.driving_forces(log))


def draw(rows: list[dict[str, Any]], picture: Path) -> None:
    axes = pictures.panels(1, 6)
    for program in dict.fromkeys(each["program"] for each in rows):
        own = [each for each in rows if each["program"] == program]
        seconds, errors, bars = ([each[key] for each in own]
                                 for key in ("core-seconds", "friction error %", "±"))
        axes[0].errorbar(seconds, errors, bars, marker="o", capsize=3, label=program)
        for each, x, y in zip(own, seconds, errors):
            axes[0].annotate(each["mesh"], (x, y), (6, -12), textcoords="offset points")
    axes[0].axhline(0, color="black", linewidth=0.8)
    axes[0].set(xscale="log", xlabel="core-seconds", ylabel="error of the wall friction, %")
    axes[0].margins(0.12)
    pictures.save(axes, picture)


def race(case: Path, scratch: str, with_openfoam: bool, picture: Path) -> Iterator[dict[str, Any]]:
    """The programs take turns, so that a slow spell of the machine falls on both."""
    rows = []
    for nodes, cells in zip(OUR_NODES, THEIR_CELLS):
        rows.append(ours(case, nodes, Path(tempfile.mkdtemp(dir=scratch))))
        if with_openfoam:
            rows.append(theirs(cells, Path(tempfile.mkdtemp(dir=scratch))))
    draw(rows, picture)
    yield from rows
