"""Runs the shipped cases for the validations, which also draw the manual's pictures.

Runs, tables and pictures go to $VMS_VALIDATION. A run there that this build has finished is not
repeated.
"""

import fcntl
import os
import tempfile
from pathlib import Path

import numpy as np
from vms_tools import pictures
from vms_tools.results import flattened, read_summary
from vms_tools.runs import as_options, markdown, program, start
from vms_tools.studies import Run, study

ROOT = Path(__file__).resolve().parents[2]
RESULTS = Path(os.environ.get("VMS_VALIDATION", ROOT / "build" / "validation"))
BOX = ROOT / "tests/data/box.prm"
LEAN = {"Output/Field interval": -1, "Output/Checkpoint interval": -1}
# For a run that starts from another's flow.
NO_OWN_START = {"Flow/Initial velocity": "0; 0; 0", "Flow/Initial noise": 0}
PUBLISHED = {"color": "black", "marker": "o", "mfc": "none", "ms": 4, "ls": "none"}

# Words of the warnings that a run may expect.
LONG_STEPS, COARSE_MESH = "Time/Step:", "too coarse"

# An order of convergence is a limit. On finite meshes and steps, a rate may fall short by this.
ORDER_SLACK = 0.15


def file_of(case):
    return case if isinstance(case, Path) else ROOT / "prm" / f"{case}.prm"


def vetted(result, warns):
    """Every run must complete without a warning. One that is coarse on purpose gives, in `warns`,
    some words of each warning that it expects."""
    assert result.summary["status"] == "completed", result.summary
    unexpected = [text for text in result.summary["warnings"]
                  if not any(words in text for words in warns)]
    assert not unexpected, f"{result.directory} warns: {unexpected}"
    return result


def runs(name, case, varied, fixed=None, warns=(), ranks=1):
    (RESULTS / name).mkdir(parents=True, exist_ok=True)
    # Validations share runs, and ctest starts several at a time.
    with (RESULTS / name / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        results = study([file_of(case)], varied, fixed or {}, RESULTS / name, ranks)
    return [vetted(result, warns) for result in results]


def run(name, case, fixed=None, warns=(), ranks=1):
    return runs(name, case, {}, fixed, warns, ranks)[0]


def run_afresh(scratch, case, settings=None, warns=()):
    directory = Path(tempfile.mkdtemp(dir=scratch))
    process = start([program(), file_of(case), *as_options({**LEAN, **(settings or {})}),
                     "--output", directory])
    assert process.returncode == 0, process.stderr
    return vetted(Run({}, directory, flattened(read_summary(directory))), warns)


def near(quantity, found, wanted, *, per_cent=None, by=None):
    """Of arrays, the worst entry is reported."""
    __tracebackhide__ = True
    found, wanted, bound = map(np.ravel, np.broadcast_arrays(
        found, wanted, by if per_cent is None else per_cent / 100 * np.abs(wanted)))
    k = np.argmax(np.abs(found - wanted) - bound)
    text = (f"{quantity}: found {found[k]:.6g}, wanted {wanted[k]:.6g} within " +
            (f"{bound[k]:.3g}" if per_cent is None else f"{per_cent:.3g}%"))
    print(text)
    assert abs(found[k] - wanted[k]) <= bound[k], text


def has_order(quantity, found, wanted):
    __tracebackhide__ = True
    text = f"{quantity}: found order {found:.3f}, wanted {wanted} less at most {ORDER_SLACK}"
    print(text)
    assert found >= wanted - ORDER_SLACK, text


def publish(name, rows=None, axes=None, digits=4):
    RESULTS.mkdir(parents=True, exist_ok=True)
    if rows:
        print(markdown(rows, digits))
        (RESULTS / f"{name}.md").write_text(markdown(rows, digits) + "\n")
    if axes:
        pictures.save(axes, RESULTS / f"{name}.png")
