"""The plot and study tools, the files that ParaView reads, and how validations are kept."""

import re
import shutil
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest
from program import BOX, ROOT
from vms_tools.fields import read_last_fields
from vms_tools.results import read_table
from vms_tools.runs import kernel_library, program, run_once, start


def tool(name, *arguments):
    return start([sys.executable, ROOT / "contrib" / name, *arguments])


def test_fields_open_in_an_independent_reader(run):
    result = run("poiseuille/poiseuille", {"Output/Fine scales": "true"})
    mesh = meshio.read(result.directory / "solution-00001.vtu")
    y, values = mesh.points[:, 1], mesh.point_data
    assert values["velocity"][:, 0] == pytest.approx(4 * y * (1 - y), abs=1e-6)
    assert values["vorticity"].ravel() == pytest.approx(8 * y - 4, abs=1e-4)
    assert np.abs(values["fine_velocity"]).max() < 1e-9 < values["tau_m"].min()
    assert np.abs(values["q_criterion"]).max() < 1e-8

    parts = read_last_fields(run("poiseuille/poiseuille", {}, 3).directory)
    assert parts.values["pressure"] == pytest.approx(0.08 * (2 - parts.points[:, 0]), abs=1e-6)
    assert len(parts.cells) == 4 * 24


def test_plot_draws_every_table_and_an_overlay(run):
    directory = run("cavity/cavity", {"N": 8, "Time/End": 3, "Output/Forces": "ymax"}, 2).directory
    assert tool("plot.py", directory).returncode == 0
    drawn = {path.stem for path in directory.glob("*.png")}
    assert drawn == {"history", "forces", "lines", "field"}
    mine, picture = run.write("mine.csv", "Title\ny;u\n0.5;-0.1\n1;1\n"), run.scratch / "mine.png"
    tool("plot.py", directory, "--table=lines", "-xy", "-yu", "--overlay", mine,
         "--output", picture)
    assert picture.read_bytes().startswith(b"\x89PNG")
    wrong = tool("plot.py", directory, "--table", "lines", "-y", "speed")
    assert wrong.returncode == 2 and "no column 'speed'" in wrong.stderr


def test_study_finds_the_rate_and_skips_finished_runs(run):
    arguments = [ROOT / "prm/kovasznay/kovasznay.prm", "--set", "Scheme/Degree=2", "--rates",
                 "--report", "final.velocity_error_l2", "--output", run.scratch]
    assert tool("study.py", *arguments, "--vary", "N=8").returncode == 0
    written = (run.scratch / "N=8/history.csv").stat().st_mtime_ns
    assert tool("study.py", *arguments, "--vary", "N=8,16").returncode == 0
    assert (run.scratch / "N=8/history.csv").stat().st_mtime_ns == written
    rates = read_table(run.scratch / "study.csv")["final.velocity_error_l2 rate"]
    assert rates[1] == pytest.approx(3, abs=0.4) and (run.scratch / "study.png").exists()


def test_study_runs_again_when_a_file_that_it_reads_has_changed(run):
    run.write("duct.geo", 'Include "size.geo"; SetFactory("OpenCASCADE");\n'
              "Rectangle(1) = {0, 0, 0, 2, H}; Transfinite Curve{:} = 3; Transfinite Surface{1};\n")
    entries = {"Mesh/Type": "file", "Mesh/File": run.scratch / "duct.geo", "Mesh/Periodic": "x",
               "Flow/Profile table": run.scratch / "f.csv", "Flow/Body force": "profile(0.5); 0",
               "Time/Steady": "true", "Output/Forces": "ymin", "Scheme/Degree": 2}

    def drag(height, force):
        run.write("size.geo", f"H = {height};\n")
        run.write("f.csv", f"0,{force}\n1,{force}\n")
        out = tool("study.py", BOX, *(f"--set={name}={value}" for name, value in entries.items()),
                   "--vary", "Flow/Viscosity=1", "--report", "forces.ymin.mean_drag",
                   "--output", run.scratch / "study").stdout
        found = read_table(run.scratch / "study/study.csv")["forces.ymin.mean_drag"][0]
        return round(found, 4), "skipped" in out

    assert [drag(1, 1), drag(1, 1), drag(2, 1), drag(2, 3)] == [
        (1, False), (1, True), (2, False), (6, False)]


def test_another_build_runs_again(run, monkeypatch):
    """Bytes after the end of a program or a library change its checksum, and nothing else."""
    library = kernel_library(program())
    (run.scratch / "lib").mkdir()
    parts = [Path(shutil.copy(program(), run.scratch)),
             Path(shutil.copy(library, run.scratch / "lib"))]
    monkeypatch.setenv("STEP_VMS", str(parts[0]))
    case = {"Mesh/Cells": "2, 2", "Time/End": 0.03, "Output/Field interval": -1}

    def go(name, settings={}):
        summary = run_once([BOX], {**case, **settings}, run.scratch / name)
        return "skipped" if summary.get("skipped") else summary["steps"]

    def rebuild(part):
        with part.open("ab") as file:
            file.write(b"new")

    one_step, child = {"Time/Wall time limit": 1e-9}, {"Flow/Initial solution": run.scratch / "a"}
    assert [go("a"), go("b", child), go("b", child)] == [3, 3, "skipped"]
    assert [go("stopped", one_step), go("stopped", one_step)] == [1, 2]
    rebuild(parts[0])
    assert [go("b", child), go("stopped", one_step)] == [3, 1]
    rebuild(parts[1])
    assert [go("b", child), go("b", child)] == [3, "skipped"]


def test_the_manual_names_every_miss_and_every_family_has_a_quick_validation():
    families = sorted((ROOT / "tests/validation").glob("test_*.py"))
    # The random combinations have their quick form among the system tests.
    families = [path for path in families if path.stem != "test_combinations"]
    assert [path.name for path in families if "@pytest.mark.quick" not in path.read_text()] == []

    listing = start([sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider",
                     "--collect-only", "-m", "miss", *families])
    assert listing.returncode == 0, listing.stdout
    marked = [f"{family}: {test}"
              for family, test in re.findall(r"test_(\w+)\.py::test_(.+)", listing.stdout)]
    named = re.findall(r"^\| `(.+?)` \|", (ROOT / "doc/cases/misses.md").read_text(), re.M)
    assert sorted(named) == sorted(marked)
