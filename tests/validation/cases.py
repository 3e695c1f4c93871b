"""Runs the shipped cases for the validations, which also draw the manual's pictures.

Runs, tables and pictures go to $VMS_VALIDATION. A finished run there is not repeated.
"""

import os
from pathlib import Path

from vms_tools import pictures
from vms_tools.runs import markdown
from vms_tools.studies import study

ROOT = Path(__file__).resolve().parents[2]
RESULTS = Path(os.environ.get("VMS_VALIDATION", ROOT / "build" / "validation"))
LEAN = {"Output/Field interval": -1, "Output/Checkpoint interval": -1}
PUBLISHED = {"color": "black", "marker": "o", "mfc": "none", "ms": 4, "ls": "none"}


def runs(name, case, varied, fixed=None):
    return study([ROOT / "prm" / f"{case}.prm"], varied, fixed or {}, RESULTS / name)


def run(name, case, fixed=None):
    result = runs(name, case, {}, fixed)[0]
    assert result.summary["status"] == "completed", result.summary
    return result


def publish(name, rows=None, axes=None, digits=4):
    if rows:
        print(markdown(rows, digits))
        (RESULTS / f"{name}.md").write_text(markdown(rows, digits) + "\n")
    if axes:
        pictures.save(axes, RESULTS / f"{name}.png")
