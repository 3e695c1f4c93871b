"""Nothing that a run has done, or that the user has put beside it, is lost."""

import os
import shutil
import signal
import struct
import subprocess

import numpy as np
import pytest
from program import BOX, DATA, STEADY, TIGHT, built, command, wall
from test_restart import CASE, RESUME, assert_same, wait_until

CAVITY = {**STEADY, **wall("ymax", "velocity", "1; 0"), "Mesh/Cells": "10, 10",
          "Flow/Viscosity": 1e-3, "Flow/Body force": "0; -9.81", "Solver/Tolerance": 1e-9,
          "Output/Probes": "0.3, 0.7"}


def test_a_steady_solve_gets_there_one_iteration_at_a_time(run):
    case = {**CAVITY, "Refinement/Cycles": 1, "Output/Checkpoint interval": -1}
    whole, directory = run(BOX, case), run.scratch / "legs"
    for leg in range(int(whole.summary["newton_iterations"]) + 2):
        result = run(BOX, {**case, "Time/Wall time limit": 1e-9}, 1 + (leg % 4 == 1), directory,
                     RESUME if leg else ())
        if result.summary["status"] == "completed":
            break
        assert result.summary["stopped_by"] == "Time/Wall time limit"
    assert leg > 8 and result.summary["status"] == "completed"
    for name in "uvp":
        assert result.table("probes")[name] == pytest.approx(whole.table("probes")[name], 1e-6)
    assert len(list(directory.glob("solution-00000*"))) == 0


def test_a_steady_solve_keeps_checkpoints_on_its_way(run):
    starved = {**CAVITY, "Solver/Tolerance": 1e-16, "Solver/Maximum Newton iterations": 1,
               "Output/Checkpoint interval": 4}
    failed = run.attempt(BOX, starved)
    assert failed.status == 3
    lid = wall("ymax", "velocity", "0.9; 0")
    resumed, whole = run(BOX, {**CAVITY, **lid}, 1, failed.directory, RESUME), run(
        BOX, {**CAVITY, **lid})
    assert "start 20:" in resumed.out
    assert resumed.table("probes")["u"] == pytest.approx(whole.table("probes")["u"], 1e-6)


def test_only_the_programs_own_files_are_touched(run):
    directory = run(CASE, {}, 2).directory
    (directory / "checkpoint.vms").unlink()
    mine = ["solution-100-keep-me.vtu", "solution-00100.vtu.bak", "solution-100.vtu",
            "solution-00020.vtu.png", "solution-00020.old.vtu", "solution-", "fluxes.csv.bak"]
    for name in mine:
        (directory / name).write_text("mine")
    run(CASE, {"Time/End": 0.38}, 1, directory, RESUME)
    assert not list(directory.glob("solution-00020.[0p]*vtu"))
    run(CASE, {"Time/End": 0}, 1, directory)
    assert all((directory / name).read_text() == "mine" for name in mine)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_power_cut_leaves_no_checkpoint_ahead_of_its_files(run, ranks):
    log = run.scratch / "disk.log"
    directory = run(CASE, {"Output/Fluxes": "ymin"}, ranks,
                    env={"LD_PRELOAD": str(built("libdisk_log.so")),
                         "DISK_LOG": str(log)}).directory
    safe_size, unsafe_names, n_checkpoints = {}, set(), 0
    for event, name, size in map(str.split, log.read_text().splitlines()):
        if event == "fsync" and name == directory.name:
            unsafe_names.clear()
        elif event == "fsync":
            safe_size[name] = size
        elif event == "holds":
            assert safe_size.get(name) == size and name not in unsafe_names, name
            n_checkpoints += name == "checkpoint.vms.part"
        elif name == "checkpoint.vms":
            safe_size["checkpoint-previous.vms"] = safe_size.pop(name)
        else:
            assert safe_size.pop(name, None) == size, name
            safe_size[name.removesuffix(".part")] = size
            unsafe_names.add(name.removesuffix(".part"))
    assert n_checkpoints == 7 and "checkpoint.vms" not in unsafe_names
    # The file is first given its length, and then each rank writes its part.
    assert log.read_text().count("fsync checkpoint.vms.part") == 7 * (1 + ranks)


def test_a_checkpoint_that_does_not_read_back_displaces_none(run):
    directory = run(CASE, {"Time/End": 0.12}).directory
    before = {path.name: path.read_bytes() for path in directory.glob("checkpoint*")}
    faulty = {"LD_PRELOAD": str(built("libdisk_log.so")), "DISK_FAULT": str(CASE)}
    assert run.attempt(CASE, {}, 2, directory, RESUME, env=faulty).says(3, "does not read back")
    assert {path.name: path.read_bytes() for path in directory.glob("checkpoint*")} == before


def test_no_two_ranks_write_to_one_page(run):
    data = (run(CASE, {}, 3).directory / "checkpoint.vms").read_bytes()
    offsets, sizes, _ = np.reshape(struct.unpack_from("<9Q", data, 40), (3, 3)).T
    assert list(offsets[1:] % 65536) == [0, 0]
    assert list(offsets + sizes) == [*offsets[1:], len(data)]


@pytest.mark.parametrize("number", [signal.SIGUSR1, signal.SIGTERM])
def test_a_signal_during_start_up_is_met(run, number):
    directory = run(CASE).directory
    process = subprocess.Popen(command(CASE, {"Time/End": 1000}, directory, 1, RESUME), text=True,
                               stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)

    def is_holding():
        with open(f"/proc/{process.pid}/status") as status:
            mask = next(line for line in status if line.startswith("SigBlk"))
        return int(mask.split()[1], 16) >> (number - 1) & 1

    wait_until(process, is_holding)
    os.kill(process.pid, number)
    assert "Stopped by a signal" in process.communicate()[0] and process.returncode == 0


def test_format_version_1_with_gravity_and_field_files(run):
    """It holds the full pressure. Its run had these entries, on two ranks, up to t = 0.2."""
    case = {"Flow/Body force": "1; sin(pi*x + 5*t) - 9.81", "Flow/Bulk velocity": 1,
            "Mesh/Cells": "4, 2", **TIGHT}
    whole, directory = run(CASE, case), run.scratch / "old"
    shutil.copytree(whole.directory, directory)
    shutil.copy(DATA / "version-1-gravity.vms", directory / "checkpoint.vms")
    for step in ("05", "10"):
        (directory / f"solution-000{step}.pvtu").touch()
    assert_same(run(CASE, case, 3, directory, RESUME), whole)


def test_format_version_2_still_opens(run):
    case = {"Mesh/Cells": "4, 2", "Scheme/Fine scales": "dynamic", "Flow/Bulk velocity": 1,
            "Flow/Body force": "1; sin(pi*x + 5*t) - 9.81"}
    whole, directory = run(CASE, case), run.scratch / "old"
    shutil.copytree(whole.directory, directory)
    shutil.copy(DATA / "version-2.vms", directory / "checkpoint.vms")
    resumed = run(CASE, case, 2, directory, RESUME)
    assert "after step 10," in resumed.out
    assert_same(resumed, whole)
