"""Scales, names and partitions of mesh files, and what reading one may never do."""

import gzip
import os
import re
import signal
import subprocess
import time

import pytest
from mesh_cases import CHECK, OCC, QUADS, THROUGH, attempt, reported, solve, warnings
from program import command
from test_meshes import saved
from vms_tools.runs import program, start

DUCT = OCC + "Rectangle(1) = {0, 0, 0, 2, 1}; Transfinite Curve{:} = 5;" + QUADS
NAMED = DUCT + 'Physical Curve("walls", 1) = {1, 3}; Physical Surface("fluid", 1) = {1};\n'


def test_scale_and_scaling_factor_multiply(run):
    geometry = DUCT + "Mesh.ScalingFactor = 0.01;\n"
    for mesh in geometry, saved(run, geometry):
        result = solve(run, mesh, {"Mesh/Scale": 5}, flags=CHECK)
        assert float(reported(result, "volume")[0]) == pytest.approx(2 * 0.05**2)


def test_a_span_is_no_use_to_a_solid_mesh(run):
    cube = OCC + "Box(1) = {0, 0, 0, 1, 1, 1}; Transfinite Curve{:} = 2;" + QUADS
    result = solve(run, cube + "Transfinite Volume{1};", {"Dimension": 3, "Mesh/Span": 4},
                   flags=CHECK)
    assert reported(result, "volume") == ["1"] and "Mesh/Span" in warnings(result)[0]


def test_groups_that_clash_or_overlap_are_named(run):
    result = solve(run, DUCT + """Physical Curve("Lid", 1) = {3}; Physical Curve("lid", 2) = {1};
        Physical Curve("2", 3) = {2, 3};""", flags=CHECK)
    case, number = warnings(result)
    assert "'Lid' and 'lid'" in case and "'lid' with the number 2" in number
    assert reported(result, "Lid and 2") == ["share", "4", "faces"]


@pytest.mark.parametrize("options", ["-format msh41", "-format msh22", "-bin -part_ghosts"])
def test_a_partitioned_mesh_is_read_whole_or_not_at_all(run, options):
    whole = saved(run, NAMED, "-part", "3", *options.split())
    result = solve(run, whole, {**THROUGH, "Output/Probes": "1, 0.5"})
    assert result.table("probes")["p"] == pytest.approx([8], rel=1e-5) and not warnings(result)
    saved(run, NAMED, "-part", "3", "-part_split", *options.split())
    for piece in "mesh_1.msh", "mesh_3.msh":
        assert attempt(run, run.scratch / piece).says(2, piece, "one piece")


def test_only_a_geo_file_runs_commands(run):
    trace = run.scratch / "trace"
    script = f'SystemCall "touch {trace}";\n'
    mesh = saved(run, NAMED)
    run.write("mesh.msh.opt", script)
    assert reported(solve(run, mesh, flags=CHECK), "volume") == ["2"]
    for name, content in [("a.msh", script), ("b.msh", f"$x\n{script}$Endx\n"),
                          ("c.msh", gzip.compress(script.encode())),
                          ("d.msh.gz", gzip.compress(script.encode())), ("e.opt", script)]:
        assert attempt(run, run.write(name, content)).says(2, name)
    assert not trace.exists()
    solve(run, DUCT + script, flags=CHECK)
    assert trace.exists()


def test_exit_in_a_script_is_named(run):
    assert attempt(run, DUCT + "Mesh 2; Exit;", ranks=2).says(2, "shape.geo", "'Exit;'")


@pytest.mark.parametrize("send", [os.killpg, os.kill], ids=["terminal", "program alone"])
def test_an_interrupt_while_meshing_is_no_damaged_file(run, send):
    started = run.scratch / "started"
    slow = run.write("slow.geo", f'Printf("now") > "{started}";\nSleep 60;\n' + DUCT)
    process = subprocess.Popen(
        command("own-geometry/cylinder", {"Mesh/File": slow}, run.scratch / "out"),
        stderr=subprocess.PIPE, text=True, start_new_session=True)
    while not started.exists() and process.poll() is None:
        time.sleep(0.05)
    send(process.pid, signal.SIGINT)
    assert "interrupted" in process.communicate(timeout=30)[1] and process.returncode == 3


def test_no_library_is_sought_in_the_working_directory():
    paths = re.findall(r"R(?:UN)?PATH.*\[(.*)\]", start(["readelf", "-d", program()]).stdout)
    assert paths and all(entry.startswith(("/", "$ORIGIN")) for entry in paths[0].split(":"))
