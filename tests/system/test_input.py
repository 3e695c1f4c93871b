"""Input as people write it, and one clear message where it is wrong."""

import json

import pytest
from program import BOX, DATA, wall
from vms_tools.runs import program, start

CLEAN = """# Écoulement à Re 50
set Constants = Re=50
subsection Mesh
  set Cells = 4, 4
end
subsection Flow
  set Viscosity = 1/Re
end
subsection Boundaries
  set Default = no slip
  subsection ymax
    set Type = velocity
    set Value = 1; 0
  end
end
subsection Time
  set Step = 0.25
end
"""
AS_JSON = {"Constants": "Re=50", "Mesh": {"Cells": "4, 4"}, "Flow": {"Viscosity": 0.02},
           "Boundaries": {"Default": "no slip", "ymax": {"Type": "velocity", "Value": "1; 0"}},
           "Time": {"Step": 0.25}}


def energy(result):
    return list(result.table("history")["kinetic_energy"])


def test_untidy_files_give_the_same_result(run):
    clean = run(run.write("clean.prm", CLEAN))
    shouted = "".join(line if "Re" in line else line.upper() for line in CLEAN.splitlines(True))
    for content in (CLEAN.replace("\n", "\r\n"), CLEAN.encode("utf-8-sig"), CLEAN.encode("utf-16"),
                    CLEAN.encode("utf-16-be"), CLEAN.encode("cp1252"), CLEAN.replace(" ", "\t"),
                    CLEAN.rstrip(), shouted):
        assert energy(run(run.write("untidy.prm", content))) == energy(clean)
    assert energy(run(run.write("case.json", json.dumps(AS_JSON)))) == energy(clean)
    assert energy(run(clean.directory / "parameters.prm")) == energy(clean)


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("old, new, words", [
    ("Viscosity", "Viscosty", ["case.prm:7", "Viscosty", "Viscosity"]),
    ("0.25", "0,25", ["case.prm:17", "Time/Step", "comma"]),
    ("ymax", "top", ["case.prm:11", "top", "ymax"]),
    ("subsection Time", "subsection Output\nset Probes = 2, 0.5\nend\nsubsection Time",
     ["case.prm:17", "Probes", "outside"])])
def test_messages_name_the_place_and_the_cure(run, ranks, old, new, words):
    result = run.attempt(run.write("case.prm", CLEAN.replace(old, new)), {}, ranks)
    assert result.says(2, *words) and not any(result.directory.iterdir())


@pytest.mark.parametrize("settings, words", [
    ({"Flow/Viscosity": -1}, ["Flow/Viscosity"]),
    ({"Flow/Viscosity": "1/0"}, ["Flow/Viscosity", "finite"]),
    ({"Flow/Viscosity": "1/Ree"}, ["Ree"]),
    ({"Scheme/Convection form": 0.3}, ["0, 0.5 or 1"]),
    ({"Scheme/Formulation": "osen"}, ["oseen"]),
    ({"Flow/Body force": "1"}, ["Flow/Body force"]),
    ({"Flow/Body force": "0,5; 0"}, ["comma"]),
    ({"Mesh/Cells": "4.5, 4"}, ["Mesh/Cells"]),
    ({"Mesh/Cells": "100000, 100000"}, ["Mesh/Cells", "2.1e9"]),
    ({"Mesh/Cells": "26000, 26000"}, ["Mesh/Cells", "GB"]),
    ({"Mesh/Type": "file", "Mesh/File": "none.msh"}, ["none.msh"]),
    ({"Boundaries/Default": ""}, ["xmin", "Default"]),
    (wall("xmin", "velocity", "1; 0"), ["net flux", "outflow"]),
    ({"Output/Forces": "lid"}, ["Output/Forces", "lid"])], ids=str)
def test_wrong_values(run, settings, words):
    assert run.attempt(run.write("case.prm", CLEAN), settings).says(2, *words)


def test_limits_and_flags(run):
    assert run.attempt(run.write("loop.prm", "include loop.prm\n")).says(2, "loop.prm", "include")
    assert run.attempt(run.write("huge.prm", "#" * 20_000_000)).says(2, "huge.prm", "16 MB")
    assert run.attempt(run.scratch / "none.prm", {}, 2).says(2, "none.prm")
    assert run.attempt("decay/decay", flags=["--resum"]).says(2, "--resume")
    assert "--resume" in start([program(), "--help"]).stdout
    assert start([program(), "--version"]).stdout.startswith("step-vms 1.")


@pytest.mark.parametrize("settings, words", [
    ({"Flow/Body force": "sqrt(0.6 - t*(x > 0.9)); 0"}, ["Flow/Body force", "finite"]),
    (wall("ymax", "velocity", "log(0.6 - t); 0"), ["ymax/Value", "finite"])], ids=str)
def test_a_non_finite_value_names_its_source_and_keeps_the_output(run, settings, words):
    result = run.attempt(run.write("case.prm", CLEAN), settings, 2)
    assert result.says(3, "after step 2", *words)
    assert len(energy(result)) == 2 and result.summary["status"] == "failed"
    assert (result.directory / "solution.pvd").exists()


def test_no_convergence_is_a_failure(run):
    starved = {"N": 24, "Solver/Maximum iterations": 2, "Solver/Preconditioner": "ilu"}
    assert run.attempt("cavity/cavity", starved, 2).says(3, "Maximum iterations")
    assert run.attempt("cavity/steady", {"N": 8, "Re": 1e8, "Solver/Maximum Newton iterations": 1,
                                         "Solver/Tolerance": 1e-14}).says(3, "steady")


def test_users_text_stays_text(run):
    name = "=1+1 <b>&'$(touch x)'"
    geometry = (DATA / "annulus.geo").read_text() + f'Physical Curve("{name}") = {{1}};\n'
    result = run(DATA / "annulus.prm",
                 {"Mesh/File": run.write("$(touch x).geo", geometry), "Output/Forces": name},
                 directory=run.scratch / 'a "b" & <c>; touch x', cwd=run.scratch)
    assert result.table("forces")["boundary"][0] == "'" + name
    assert f"forces.{name}.mean_cd" in result.summary and not (run.scratch / "x").exists()


def test_runs_side_by_side_share_no_scratch_directory(run):
    blocked = run.write("no-directory", "")
    assert run(BOX, flags=["--check"], env={"TMPDIR": str(blocked)}).err == ""
