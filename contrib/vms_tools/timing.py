"""What the parts of the benchmark share."""

import argparse
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from .results import UserError, flattened, read_summary, read_table
from .runs import as_options, error_message, launcher, program, start

ROOT = Path(__file__).resolve().parents[2]
LEAN = {"Output/Checkpoint interval": -1, "Output/Field interval": -1}
SKIPPED = 5  # Steps that are left out of every mean, for they hold one-off work.

Rows = Iterator[dict[str, Any]]


def spread(values: Any) -> str:
    """The median, then the least and the greatest."""
    return f"{np.median(values):.2f} ({np.min(values):.2f} to {np.max(values):.2f})"


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: str) -> None:
        self.options = options
        self.scratch = scratch
        self.made: dict[Any, Path] = {}  # Runs that several parts start from.

    def directory(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def run(self, case: str, settings: dict[str, Any], ranks: int = 1) -> dict[str, Any]:
        """The summary, the directory, and the seconds that the whole process took."""
        directory, before = self.directory(), time.perf_counter()
        result = start([*launcher(ranks), program(), ROOT / "prm" / f"{case}.prm",
                        *as_options(settings), "--output", directory])
        if result.returncode != 0:
            raise UserError(f"{case} failed: {error_message(result.stderr)}")
        return {**flattened(read_summary(directory)), "directory": directory,
                "process": time.perf_counter() - before}

    def march(self, case: str, settings: dict[str, Any], steps: int, dt: float,
              ranks: int = 1) -> dict[str, Any]:
        """Also the means over the steps of seconds, iterations, newton and courant."""
        run = self.run(case, {"Time/Step": dt, "Time/End": steps * dt, "Time/Steady tolerance": 0,
                              **LEAN, **settings}, ranks)
        history = read_table(run["directory"] / "history.csv")
        columns = {"courant": "courant", "seconds": "wall_seconds",
                   "iterations": "linear_iterations", "newton": "newton_iterations"}
        return {**run, "first": history["wall_seconds"][0],
                **{name: history[column][min(SKIPPED, steps // 2):].mean()
                   for name, column in columns.items()}}
