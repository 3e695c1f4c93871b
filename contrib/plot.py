#!/usr/bin/python3
"""Draws the tables and the last field of step-vms output directories.

examples:
  plot.py output                                   a picture for each table, and of the field
  plot.py output --table lines -x y -y u --overlay measured.csv
  plot.py run-a run-b --table history -y kinetic_energy --log y
  plot.py output --field vorticity --mesh
"""

import argparse
from pathlib import Path
from typing import Any

from vms_tools import pictures
from vms_tools.fields import read_last_fields
from vms_tools.results import Table, UserError, read_table, read_user_table
from vms_tools.runs import run_tool

# The abscissa, then the ordinates, as far as the table has them.
USUAL = {
    "history": ["time", "kinetic_energy", "divergence_l2", "linear_iterations",
                "velocity_error_l2"],
    "probes": ["time", "u", "v", "p"],
    "forces": ["time", "cd", "cl"],
    "fluxes": ["time", "flow_rate", "mean_pressure"],
    "lines": ["distance", "u", "v", "p"],
    "surfaces": ["x", "cp", "mean_cp", "cf"],
    "profiles": ["y", "u", "uu", "uv"],
}


def scalars_of(directory: Path) -> list[str]:
    path = directory / "history.csv"
    columns = list(read_table(path)) if path.exists() else []
    return [name.removesuffix("_mean") for name in columns if name.endswith("_mean")]


def overlay(axes: Any, data: Table, x: str, y: str, is_only_panel: bool) -> bool:
    """By the names of the columns; on a single panel, also as the first against the others."""
    first, *others = data
    names = [y] if y in data else others if is_only_panel else []
    for name in names:
        axes.plot(data[x if x in data else first], data[name], "o", mfc="none", ms=4,
                  label=pictures.plain(f"{Path(data.origin).stem}: {name}"))
    return bool(names)


def draw_table(name: str, options: argparse.Namespace) -> list[Any]:
    tables = {each: read_table(each / f"{name}.csv") for each in options.directories}
    first = next(iter(tables.values()))
    x = options.x or (USUAL[name][0] if USUAL[name][0] in first else next(iter(first)))
    if not options.x and x == "time" and not first["time"].any():
        x = "step"  # The cycles of a steady run.
    of_scalars = [scalar + ending for scalar in scalars_of(options.directories[0])
                  for ending in ("", "_mean", "_diffusive")]
    ys = options.y or [y for y in USUAL[name][1:] + of_scalars if y in first]
    overlays = [read_user_table(path) for path in options.overlay]
    unused = {data.origin for data in overlays}

    axes = pictures.panels(len(ys))
    for panel, y in zip(axes, ys):
        for directory, table in tables.items():
            for group, rows in table.groups().items():
                if options.only in (None, group, group.partition(" ")[2]):
                    label = f"{directory if len(tables) > 1 else ''} {group}".strip()
                    style = "." if name == "surfaces" or len(rows[x]) < 2 else "-"
                    panel.plot(rows[x], rows[y], style, label=pictures.plain(label))
        if not panel.lines:
            raise UserError(f"--only {options.only}: use one of: {', '.join(first.groups())}.")
        unused -= {data.origin for data in overlays if overlay(panel, data, x, y, len(ys) == 1)}
        panel.set(xlabel=x, ylabel=y, **{f"{axis}scale": "log" for axis in options.log})
    if unused:
        raise UserError(f"{unused.pop()} has no column named {' or '.join(ys)}. Give one -y.")
    return axes


def draw_fields(field: str, options: argparse.Namespace) -> list[Any]:
    axes = pictures.panels(len(options.directories), 7, 4.5, across=1)
    for panel, directory in zip(axes, options.directories):
        pictures.draw_field(panel, read_last_fields(directory), field, options.mesh)
        if options.window:
            panel.set(xlim=options.window[:2], ylim=options.window[2:])
    return axes


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("directories", nargs="+", type=Path)
    add("--table", choices=USUAL, help="draw this table alone")
    add("-x", help="column along the abscissa")
    add("-y", action="append", help="column to draw; may be repeated")
    add("--only", help="one probe, line or boundary")
    add("--log", choices=["x", "y", "xy"], default="", help="logarithmic axes")
    add("--overlay", type=Path, action="append", default=[], help="your own table, as points")
    add("--field", help="draw this field alone; in 3D, on the middle plane in z")
    add("--mesh", action="store_true", help="show the cells")
    add("--window", type=float, nargs=4, metavar=("X0", "X1", "Y0", "Y1"))
    add("--output", type=Path, help="the picture; by default NAME.png in the first directory")
    options = parser.parse_args()

    first = options.directories[0]
    names = ([options.table] if options.table else []) + (["field"] if options.field else [])
    if not names and (options.x or options.y or options.overlay or options.output):
        raise UserError("say what to draw, with --table or --field.")
    if not names:
        names = [name for name in USUAL if (first / f"{name}.csv").exists()]
        if (first / "solution.pvd").exists():
            names += ["field", *(f"field-{scalar}" for scalar in scalars_of(first))]
    if not names:
        raise UserError(f"{first} holds no results. Name a run's output directory.")
    if options.output and len(names) > 1:
        raise UserError("--output takes one picture. Give --table or --field, not both.")
    for name in names:
        field = name.partition("-")[2] or options.field or "velocity"
        axes = draw_table(name, options) if name in USUAL else draw_fields(field, options)
        pictures.save(axes, options.output or first / f"{name}.png")
    return 0


if __name__ == "__main__":
    run_tool(main)
