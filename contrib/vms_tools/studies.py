"""Runs a case over all combinations of some values."""

import itertools
import math
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional
from urllib.parse import quote

from .results import Table, flattened, read_table
from .runs import run_once, scheme


@dataclass
class Run:
    values: dict[str, Any]
    directory: Path
    summary: dict[str, Any]  # Flattened.

    def table(self, name: str) -> Table:
        return read_table(self.directory / f"{name}.csv")


def study(files: Sequence[Path], varied: dict[str, Sequence[Any]], fixed: dict[str, Any],
          directory: Path, ranks: int = 1, jobs: int = 1) -> list[Run]:
    """The last name varies fastest. The name 'scheme' takes values such as oseen-0.5."""
    def run(combination: tuple[Any, ...]) -> Run:
        values = dict(zip(varied, combination))
        settings = {**fixed, **values}
        if "scheme" in settings:
            settings.update(scheme(settings.pop("scheme")))
        name = ",".join(quote(f"{key}={value}", safe="= ").replace(" ", "_")
                        for key, value in values.items()).replace("%2F", ".") or "run"
        summary = run_once(files, settings, directory / name, ranks)
        outcome = ("skipped: it is complete, and neither its input nor the program has changed"
                   if summary.get("skipped") else summary.get("message", summary["status"]))
        warnings = "".join(f"\n  warning: {text}" for text in summary.get("warnings", []))
        print(f"{name}: {outcome}{warnings}", flush=True)
        if summary["status"] == "stopped":
            raise KeyboardInterrupt
        return Run(values, directory / name, flattened(summary))

    pool = ThreadPoolExecutor(jobs)
    try:
        return list(pool.map(run, itertools.product(*varied.values())))
    finally:
        pool.shutdown(cancel_futures=True)


def rate(x: Sequence[float], errors: Sequence[Optional[float]]) -> Optional[float]:
    """The order of convergence between two runs."""
    if not errors[0] or not errors[1] or errors[0] * errors[1] < 0 or x[0] == x[1] or min(x) <= 0:
        return None
    return math.log(errors[0] / errors[1]) / math.log(x[1] / x[0])
