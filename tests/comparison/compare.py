"""compare.py NAME.output: runs NAME.prm, or the tutorial program NAME, and compares what it gives.

NAME.mpirun=2.output runs on two ranks. NAME.plain-s05.output runs with s = 0.5 on the plain path:
FEValues, a Trilinos matrix and Ifpack's Schwarz. The run's numbers stay in the working directory.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from vms_tools.results import read_summary, read_table
from vms_tools.runs import as_options, launcher, program, start

# No times and no iteration counts, which depend on the machine.
COLUMNS = {"history": ["step", "kinetic_energy", "divergence_l2", "velocity_error_l2",
                       "T_mean", "T_error_l2"],
           "probes": ["step", "probe", "u", "v", "p", "T"], "forces": ["step", "cd", "cl"],
           "fluxes": ["step", "flow_rate", "mean_pressure", "T_diffusive", "T_advective"]}
PLAIN = {"Solver/Assembly": "textbook", "Solver/Preconditioner": "ilu"}
FORMS = {"plain-s0": 0, "plain-s05": 0.5, "plain-s1": 1}


def tables(directory):
    for name, wanted in COLUMNS.items():
        if (directory / f"{name}.csv").exists():
            table = read_table(directory / f"{name}.csv")
            columns = [column for column in wanted if column in table]
            yield " ".join([f"{name}:", *columns])
            for row in zip(*(table[column] for column in columns)):
                if row[0] in (1, 2, table["step"][-1]):
                    yield " ".join(f"{value:.9g}" for value in row)


def produce(expected, scratch):
    name, variant, *_ = expected.name.split(".")
    plain = {**PLAIN, "Scheme/Convection form": FORMS[variant]} if "plain" in variant else {}
    ranks = int((re.findall(r"mpirun=(\d+)", expected.name) or [1])[0])
    is_tutorial = name.startswith("step-vms-")
    if is_tutorial:
        command = [Path(program()).with_name(name),
                   expected.parents[2] / "source" / "tutorial" / f"{name}.prm"]
    else:
        command = [program(), expected.with_name(f"{name}.prm"), "--output", scratch,
                   *as_options({"Solver/Tolerance": 1e-11, **plain})]
    result = start([*launcher(ranks), *command], cwd=scratch)
    assert result.returncode == 0, result.stdout + result.stderr
    if plain:
        assert "textbook assembly" in result.stdout
        assert read_summary(scratch)["preconditioner"] == "ilu"
    return result.stdout if is_tutorial else "\n".join(tables(scratch)) + "\n"


if __name__ == "__main__":
    expected = Path(sys.argv[1]).absolute()
    found = Path(f"{os.path.basename(program())}.{expected.name}")
    with tempfile.TemporaryDirectory() as scratch:
        found.write_text(produce(expected, Path(scratch)))
    sys.exit(subprocess.run(["numdiff", "-r", "1e-6", "-a", "1e-8", expected, found]).returncode)
