"""Against an independent implementation of the same discrete equations."""

import csv
import os
import re

import numpy as np
import pytest
from program import DATA, ROOT, TEXTBOOK, TIGHT
from vms_tools.runs import launcher, start

with open(DATA / "discrete_energy.csv") as file:
    ROWS = list(csv.DictReader(line for line in file if not line.startswith("#")))


def name(row):
    return "-".join(list(row.values())[:4])


def wanted(row):
    return pytest.approx([float(row[f"energy_{step}"]) for step in (1, 2, 20)], rel=1e-8)


def energies(run, row, settings, ranks):
    settings = {**TIGHT, **settings, "Scheme/Degree": row["degree"],
                "Scheme/Formulation": row["formulation"], "Scheme/Convection form": row["s"]}
    if row["case"] == "channel":
        result = run(DATA / "small-channel.prm", settings, ranks)
    else:
        result = run("decay/decay", {**settings, "N": 32 // int(row["degree"]),
                                     "Time/Step": "5/(32*pi)", "Time/End": "100/(32*pi)"}, ranks)
    return result.table("history")["kinetic_energy"][[0, 1, 19]]


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("row", ROWS, ids=name)
def test_fast(run, row, ranks):
    assert energies(run, row, {}, ranks) == wanted(row)


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("row", [row for row in ROWS if row["formulation"] != "nonlinear"],
                         ids=name)
def test_textbook(run, row, ranks):
    assert energies(run, row, TEXTBOOK, ranks) == wanted(row)


def test_textbook_newton(run):
    assert energies(run, ROWS[5], TEXTBOOK, 2) == wanted(ROWS[5])


@pytest.mark.parametrize("method, preconditioner, ranks", [
    ("bicgstab", "ilu", 1), ("bicgstab", "ilu", 3), ("gmres", "ilu", 2), ("gmres", "direct", 1),
    ("gmres", "direct", 2), ("bicgstab", "two-level", 2), ("bicgstab", "direct", 1)])
def test_every_linear_solver(run, method, preconditioner, ranks):
    solver = {"Solver/Krylov method": method, "Solver/Preconditioner": preconditioner}
    assert energies(run, ROWS[10], solver, ranks) == wanted(ROWS[10])


@pytest.mark.parametrize("row", ROWS[:4], ids=name)
def test_tutorial(run, row):
    path = run.write("decay.prm", (ROOT / "source/tutorial/step-vms-3.prm").read_text() + f"""
        set Convection forms = {row['s']}
        set End time = 1
        set Exact adjoint = {str(row['formulation'] == 'oseen').lower()}
        """)
    process = start([*launcher(2), os.environ["STEP_VMS_3"], path], cwd=run.scratch)
    assert np.array(re.findall(r"after step \d+: (\S+)", process.stdout), float) == wanted(row)
