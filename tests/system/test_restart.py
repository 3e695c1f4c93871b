"""Stopped, killed and resumed runs give what an unbroken one gives."""

import os
import random
import resource
import shutil
import signal
import subprocess
import time
from xml.etree import ElementTree

import numpy as np
import pytest
from program import DATA, TIGHT, command
from vms_tools.runs import MPI_ENVIRONMENT

CASE = DATA / "restart.prm"
RESUME = ["--resume"]


def series(result):
    sets = ElementTree.parse(result.directory / "solution.pvd").findall(".//DataSet")
    assert all((result.directory / each.get("file")).exists() for each in sets)
    return [float(each.get("timestep")) for each in sets]


def assert_same(result, wanted):
    for name in ("history", "probes", "forces", "profiles"):
        ours, theirs = result.table(name), wanted.table(name)
        for column in theirs.keys() - {"wall_seconds", "linear_iterations", "newton_iterations",
                                       "boundary"}:
            np.testing.assert_allclose(ours[column], theirs[column], 1e-6, 1e-6, err_msg=column)
    assert series(result) == pytest.approx(series(wanted))
    assert result.summary["status"] == "completed"


def launch(directory, settings, ranks=1, flags=()):
    return subprocess.Popen(command(CASE, settings, directory, ranks, flags),
                            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                            env={**os.environ, **MPI_ENVIRONMENT}, start_new_session=True)


def wait_until(process, condition):
    while not condition():
        assert process.poll() is None
        time.sleep(1e-4)


def n_steps(directory):
    path = directory / "history.csv"
    return path.read_bytes().count(b"\n") - 1 if path.exists() else 0


def kill(process):
    """Every rank at once. What a power cut would also lose is in test_lost_work.py."""
    subprocess.run(["pkill", "-KILL", "-s", str(process.pid)])
    process.wait()
    while subprocess.run(["pgrep", "-s", str(process.pid), "-r", "RSDT"],
                         stdout=subprocess.DEVNULL).returncode == 0:
        time.sleep(0.01)


@pytest.mark.parametrize("seed", [1, 2])
def test_kills_at_any_moment(run, seed):
    chance = random.Random(seed)
    directory = run.scratch / "killed"
    for leg, ranks in enumerate(chance.sample([1, 2, 3], 3)):
        # The end is far off, so that the run cannot finish before it is killed.
        process = launch(directory, {"Time/End": 1000}, ranks, RESUME if leg else ())
        goal = n_steps(directory) + chance.randint(6, 14)
        wait_until(process, lambda: n_steps(directory) >= goal)
        if leg == 1:
            wait_until(process, (directory / "checkpoint.vms.part").exists)
        else:
            time.sleep(chance.uniform(0, 0.01))
        kill(process)
    settings = {"Time/End": 0.02 * (n_steps(directory) + 10)}
    assert_same(run(CASE, settings, seed + 1, directory, RESUME), run(CASE, settings))


@pytest.mark.parametrize("extra", [
    {"Scheme/Formulation": "nonlinear"}, {"Scheme/Fine scales": "dynamic", "Scheme/Degree": 2},
    {"Scheme/Formulation": "conservative", "Scheme/Degree": 3, "Time/Step": 0.05,
     "Boundaries/ymin/Type": "wall function"},
    {"Flow/Bulk velocity": 1}, {"Time/Courant number": 0.3, "Output/Field period": 0.2,
                                "Time/Largest step": 0.05, "Output/Field interval": 0},
    {"Refinement/Interval": 4, "Refinement/Maximum level": 2, "Boundaries/ymax/Type": "slip"}
], ids=str)
def test_every_kind_of_state_survives(run, extra):
    whole = run(CASE, extra)
    parted = run(CASE, {**extra, "Time/Wall time limit": 1e-6}, 2)
    assert (parted.summary["status"], parted.summary["steps"]) == ("stopped", 1)
    run(CASE, {**extra, "Time/End": 0.2}, 3, parted.directory, RESUME)
    run(CASE, extra, 1, parted.directory, RESUME)
    for name in ("history", "profiles"):
        column = "kinetic_energy" if name == "history" else "uu"
        assert parted.table(name)[column] == pytest.approx(whole.table(name)[column], 1e-6, 1e-8)


@pytest.mark.parametrize("number, ranks", [(signal.SIGTERM, 1), (signal.SIGINT, 1),
                                           (signal.SIGUSR1, 2)])
def test_a_signal_ends_the_run_with_a_checkpoint(run, number, ranks):
    directory, endless = run.scratch / "out", {"Time/End": 1000, "Output/Checkpoint interval": 0}
    process = launch(directory, endless, ranks)
    wait_until(process, lambda: n_steps(directory) > 2)
    assert run.attempt(CASE, directory=directory).says(2, "another run")
    process.send_signal(number)
    assert process.wait() == 0
    done = n_steps(directory)
    result = run(CASE, {"Time/End": 0.02 * (done + 2)}, 1, directory, RESUME)
    assert f"after step {done}," in result.out
    assert list(result.table("history")["step"]) == list(range(1, done + 3))


def test_a_damaged_checkpoint_gives_way_to_the_one_before(run):
    whole = run(CASE)
    data = (whole.directory / "checkpoint.vms").read_bytes()
    middle = len(data) // 2
    for k, damaged in enumerate([data[:middle], b"", data[:50] + b"?" + data[51:],
                                 data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1:]]):
        copy = shutil.copytree(whole.directory, run.scratch / f"copy{k}")
        (copy / "checkpoint.vms").write_bytes(damaged)
        result = run(CASE, {}, 1 + k % 2, copy, RESUME)
        assert "Falling back" in result.out
        assert_same(result, whole)
    for name in ("checkpoint.vms", "checkpoint-previous.vms"):
        (copy / name).write_bytes(data[:middle])
    assert run.attempt(CASE, {}, 2, copy, RESUME).says(2, "no whole checkpoint")


def test_what_may_change_and_what_may_not(run):
    directory = run(CASE).directory
    before = (directory / "history.csv").read_bytes()
    for entry, value in (("Mesh/Cells", "8, 4"), ("Scheme/Degree", 2), ("Mesh/Grading", "cosine")):
        assert run.attempt(CASE, {entry: value}, 2, directory, RESUME).says(2, entry)
    assert (directory / "history.csv").read_bytes() == before

    history = run(CASE, {"Time/End": 0.5, "Time/Step": 0.01, "Flow/Viscosity": 1}, 1, directory,
                  RESUME).table("history")
    assert history["time"][19:] == pytest.approx(np.linspace(0.4, 0.5, 11))
    assert history["kinetic_energy"][-1] < 0.5 * history["kinetic_energy"][19]


def test_format_version_1_still_opens(run):
    directory = run.scratch / "out"
    directory.mkdir()
    shutil.copy(DATA / "version-1.vms", directory / "checkpoint.vms")
    settings = {"Mesh/Cells": "4, 2", "Scheme/Fine scales": "dynamic", "Output/Field interval": -1}
    resumed, whole = run(CASE, settings, 3, directory, RESUME), run(CASE, settings)
    assert resumed.table("history")["step"][0] == 11
    for column in ("u", "uu", "u_plus"):
        assert resumed.table("profiles")[column] == pytest.approx(whole.table("profiles")[column],
                                                                  1e-6, 1e-8)


def test_a_new_run_keeps_the_old_results(run):
    directory = run(CASE).directory
    before = {path.name: path.read_bytes() for path in directory.iterdir()}
    run(CASE, {"Time/End": 0.02}, directory=directory)
    assert {path.name: path.read_bytes() for path in (directory / "previous-1").iterdir()} == before


def test_a_full_disk_and_an_unwritable_directory(run):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**23, 2**23))

    result = run.attempt(CASE, {"Mesh/Cells": "256, 256", "Time/Step": 1e-4, "Time/End": 2e-4,
                                "Refinement/Region": "", "Output/Average from": 0,
                                "Solver/Tolerance": 1e-3}, preexec_fn=limit)
    assert result.says(3, "cannot write", "checkpoint")
    assert result.summary["status"] == "failed" and len(result.table("history")["step"]) == 2
    assert run.attempt(CASE, {}, 2, run.write("file", "") / "out").says(2, "cannot write in")


def test_starting_from_another_mesh(run):
    source = run("poiseuille/poiseuille", {}, 2).directory
    history = run("poiseuille/poiseuille", {
        "Flow/Initial solution": source, "Mesh/Cells": "7, 5", "Time/Steady": "false",
        "Time/End": 0.01, **TIGHT}, 3).table("history")
    assert history["velocity_error_l2"][0] < 1e-9
    assert run.attempt("poiseuille/poiseuille", {"Flow/Initial solution": source,
                                                 "Mesh/Upper corner": "3, 1"}).says(2, "outside")


def test_starting_from_a_table(run):
    table = run.write("profile.txt", "Measured on Monday\r\ny;U\r\n0;0\r\n0.5;1\r\n1;0\r\n")
    probes = run("decay/decay", {"N": 4, "Mesh/Periodic": "x", "Flow/Profile table": table,
                                 "Flow/Initial velocity": "profile(y); 0", "Time/Step": 1e-6,
                                 "Time/End": 1e-6, "Output/Probes": "0.3, 0.25"}).table("probes")
    assert probes["u"] == pytest.approx(0.5, abs=1e-5)
