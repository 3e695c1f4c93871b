"""Input that has no effect, or another than it seems to have."""

import re

import pytest
from program import BOX, DATA, STEADY, wall
from vms_tools.runs import program, start

CHECK = ["--check"]
LID = wall("ymax", "velocity", "1; 0")


@pytest.mark.parametrize("entry, value, others, reason", [
    ("Boundaries/ymax/Value", "1; 0", wall("ymax", "no slip"), "takes a value"),
    ("Boundaries/xmax/Value", "-50; 0", wall("xmax", "outflow"), "pressure"),
    ("Flow/Pressure reference point", "0, 0", wall("xmax", "outflow"), "open boundary"),
    ("Flow/Profile columns", "2, 3", {}, "Profile table"),
    ("Scheme/Extrapolation order", 1, {"Scheme/Formulation": "nonlinear"}, "nonlinear"),
    ("Scheme/Fine scales", "dynamic", STEADY, "Steady"),
    ("Time/Step", 0.1, STEADY, "Steady"),
    ("Time/Largest step", 0.1, {}, "Courant"),
    ("Solver/Overlap", 2, {}, "ilu"),
    ("Solver/Maximum Newton iterations", 3, {}, "nonlinear"),
    ("Refinement/Cycles", 2, {}, "Steady"),
    ("Refinement/Interval", 2, STEADY, "Steady"),
    ("Refinement/Indicator", "kelly", {}, "adapts"),
    ("Refinement/Boundary level", 2, {}, "Refinement/Boundaries"),
    ("Output/Average from", 0.5, STEADY, "Steady"),
    ("Output/Average from", 2, {}, "Time/End"),
    ("Output/Field period", 0.5, {"Output/Field interval": -1}, "fields"),
    ("Output/Line points", 5, {}, "Output/Lines"),
    ("Output/Reference pressure", 5, {"Output/Fluxes": "ymin"}, "Output/Surfaces"),
    ("Output/Reference length", 5, {"Output/Surfaces": "ymin"}, "Output/Forces")])
def test_an_entry_without_effect_says_why(run, entry, value, others, reason):
    assert run(BOX, {**others, entry: value}, flags=CHECK).warns(entry, "no effect", reason)


def test_no_entry_is_ever_dropped_in_silence(run):
    """Nonsense in any entry is either refused, or warned of with a reason of its own."""
    path, entries = [], []
    for line in map(str.strip, start([program(), "--print-parameters"]).stdout.splitlines()):
        if line.startswith("subsection "):
            path.append(line.removeprefix("subsection "))
        elif line == "end":
            path.pop()
        elif line.startswith("set "):
            entries.append("/".join([*path, re.match(r"set (.*?) *=", line)[1]]))
    nonsense = {entry: "?" for entry in entries if entry != "Output/Directory"}
    while (result := run.attempt(BOX, {**STEADY, **nonsense}, flags=CHECK)).status != 0:
        refused = re.search(r"error: --set: (.*?): ", result.err)[1]
        del nonsense[refused]
    assert len(nonsense) > 20
    assert {re.match(r"--set: (.*?): has no effect, because it applies only if", text)[1]
            for text in result.warnings} == set(nonsense)


@pytest.mark.parametrize("settings, words", [
    ({"re": 100}, ["Constants", "'re'", "no effect"]),
    ({"Flow/Body force": "z; 0"}, ["Flow/Body force", "uses z"]),
    ({**STEADY, **wall("ymax", "velocity", "sin(t); 0")}, ["ymax/Value", "t = 0"]),
    ({"Refinement/Region": "x < t"}, ["Refinement/Region", "t = 0"]),
    ({"Time/Step": 0.3}, ["Time/End", "t = 0.9"]),
    ({"Flow/Body force": "sin(200*pi*t); 0"}, ["Flow/Body force", "Time/Step"]),
    (wall("ymax", "weak no slip", "0; 1"), ["ymax/Value", "through the wall"]),
    ({**wall("xmin", "velocity", "0.52 < y < 0.55; 0"), **wall("xmax", "outflow")},
     ["xmin/Value", "nodes carry 0"]),
    ({"Flow/Body force": "0; -9.81", **wall("xmax", "outflow")}, ["'xmax'", "hydrostatic"])],
    ids=str)
def test_input_that_misleads(run, settings, words):
    assert run(BOX, settings, flags=CHECK).warns(*words)


def test_warnings_are_given_once_and_kept(run):
    result = run(BOX, {**LID, "Time/End": 0.02, "Solver/Overlap": 2}, 3)
    assert result.warns("Solver/Overlap") and result.summary["status"] == "completed"
    clean = run("cavity/steady", {"N": 4, "Re": 10, "Mesh/Cells": "5, 5", "Mesh/Grading": "cosine"})
    assert clean.warns("'N'")
    again = run(run(BOX, {**LID, **STEADY}).directory / "parameters.prm")
    assert again.warnings == []


def test_of_two_conditions_on_one_face_the_later_wins(run):
    geometry = (DATA / "annulus.geo").read_text() + 'Physical Curve("rim") = {2};\n'
    result = run(DATA / "annulus.prm", {"Mesh/File": run.write("two.geo", geometry),
                                        **wall("rim", "velocity", "-y; x"),
                                        "Flow/Exact velocity": "-y; x"})
    assert result.warns("'outer'", "'rim'") and result.summary["final.velocity_error_l2"] < 2e-3


@pytest.mark.parametrize("rows, is_missed", [
    ("0,0\n0.5,1\n1,0\n", False), ("0.05,0\n0.5,1\n0.95,0\n", False),
    ("0,0\n500,1\n1000,0\n", True), ("-0.5,0\n0,1\n0.5,0\n", True)])
def test_a_table_that_misses_its_boundary(run, rows, is_missed):
    result = run(BOX, {"Flow/Profile table": run.write("u.csv", rows), **wall("xmax", "outflow"),
                       **wall("xmin", "velocity", "profile(y); 0")}, 2, flags=CHECK)
    assert result.warns("xmin/Value", "Profile table") if is_missed else result.warnings == []


def test_a_table_that_nothing_calls(run):
    assert run(BOX, {"Flow/Profile table": run.write("u.csv", "0,0\n1,1\n")}, flags=CHECK).warns(
        "Flow/Profile table", "profile()")


def test_a_range_means_what_it_says(run):
    probes = run(BOX, {**STEADY, "Mesh/Cells": "4, 20", "Flow/Viscosity": 0.1,
                       **wall("xmin", "velocity", "if(0.38 < y < 0.62, 1, 0); 0"),
                       **wall("xmax", "outflow"), "Output/Probes": "0, 0.2; 0, 0.5; 0, 0.8"})
    assert list(probes.table("probes")["u"]) == pytest.approx([0, 1, 0])
