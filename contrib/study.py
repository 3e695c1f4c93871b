#!/usr/bin/python3
"""Runs a step-vms case over lists of values, and writes a table and plots.

A name is an entry (Time/Step), one of the case's Constants (Re), or 'scheme', whose values are
such as oseen-0.5, or 'five' for the paper's five. A finished run is repeated only if its
entries, a file that it reads, or the program have changed.

examples:
  study.py prm/decay/decay.prm --vary scheme=five --vary C=1,5
  study.py prm/manufactured/manufactured.prm --vary Steps=16,32,64 \\
      --report final.velocity_error_l2 --rates
  study.py prm/cavity/steady.prm --vary "Mesh/Cells=32,32|64,64"
"""

import argparse
import csv
import itertools
from pathlib import Path
from typing import Any

from vms_tools import pictures
from vms_tools.results import UserError, to_column
from vms_tools.runs import FIVE_SCHEMES, markdown, run_tool
from vms_tools.studies import Run, rate, study


def assignments(texts: list[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        name, equals, value = map(str.strip, text.partition("="))
        if not equals:
            raise UserError(f"cannot read '{text}'. Write NAME=VALUE.")
        pairs[name] = f"{pairs[name]}, {value}" if name == "Constants" and name in pairs else value
    return pairs


def value_list(name: str, text: str) -> list[str]:
    if (name, text) == ("scheme", "five"):
        return FIVE_SCHEMES
    return list(dict.fromkeys(map(str.strip, text.split("|" if "|" in text else ","))))


def label(values: dict[str, Any]) -> str:
    return pictures.plain(", ".join(f"{name} = {value}" for name, value in values.items()))


def tabulate(runs: list[Run], quantities: list[str], directory: Path,
             with_rates: bool) -> list[dict[str, Any]]:
    """Also draws each quantity against the last name that varies."""
    *others, last = runs[0].values
    axes = pictures.panels(len(quantities))
    rows = []
    for key, group in itertools.groupby(runs, lambda run: {n: run.values[n] for n in others}):
        series = list(group)
        x = to_column(tuple(run.values[last] for run in series))
        if with_rates and x.dtype.kind != "f":
            raise UserError(f"--rates needs numbers for {last}. Put the size's --vary last.")
        table = [{**run.values, "status": run.summary["status"]} for run in series]
        for panel, name in zip(axes, quantities):
            y = [run.summary.get(name) if run.summary["status"] == "completed" else None
                 for run in series]
            for k, row in enumerate(table):
                row[name] = y[k]
                if with_rates:
                    row[f"{name} rate"] = rate(list(x[k - 1:k + 1]), y[k - 1:k + 1]) if k else None
            panel.plot(x, [float("nan") if v is None else v for v in y], "o-", label=label(key))
            panel.set(xlabel=pictures.plain(last), ylabel=pictures.plain(name))
            if with_rates:
                panel.set(xscale="log", yscale="log")
        rows += table
    pictures.save(axes, directory / "study.png")
    return rows


def draw_histories(runs: list[Run], columns: list[str], directory: Path) -> None:
    axes = pictures.panels(len(columns), 6.5, 4)
    for panel, column in zip(axes, columns):
        for run in runs:
            if run.summary.get("steps"):
                history = run.table("history")
                panel.plot(history["time"], history[column], label=label(run.values))
        panel.set(xlabel="time", ylabel=column)
    pictures.save(axes, directory / "histories.png")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    add = parser.add_argument
    add("files", nargs="+", type=Path)
    add("--vary", action="append", required=True, metavar="NAME=A,B",
        help="use | between values that hold commas")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="the same in all runs")
    add("--report", action="append", metavar="KEY",
        help="of summary.json, such as forces.cylinder.strouhal")
    add("--history", action="append", metavar="COLUMN", help="of history.csv, to draw")
    add("--rates", action="store_true", help="add orders of convergence in the last --vary")
    add("--output", type=Path, default=Path("output/study"))
    add("--ranks", type=int, default=1, help="of each run")
    add("--jobs", type=int, default=1, help="runs at a time")
    options = parser.parse_args()

    varied = {name: value_list(name, text) for name, text in assignments(options.vary).items()}
    runs = study(options.files, dict(varied), assignments(options.set), options.output,
                 options.ranks, max(1, options.jobs))
    quantities = options.report or ["final.kinetic_energy", "seconds_per_step"]
    known = {key for run in runs for key in run.summary}
    done = all(run.summary["status"] == "completed" for run in runs)
    for name in quantities:
        if done and name not in known:
            raise UserError(f"--report {name}: use one of: {', '.join(sorted(known))}.")

    rows = tabulate(runs, quantities, options.output, options.rates)
    with (options.output / "study.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)
    draw_histories(runs, options.history or ["kinetic_energy"], options.output)
    print(markdown(rows))
    return 0 if done else 3


if __name__ == "__main__":
    run_tool(main)
