"""Mesh files as people save them."""

import itertools
import random

import numpy as np
import pytest
from program import DATA, ROOT, TEXTBOOK, TIGHT, wall
from vms_tools.runs import start

COARSE = (ROOT / "meshes/cylinder.geo").read_text().replace("0.05; ", "0.11; ").replace(
    "0.012", "0.022").replace("Mesh.ElementOrder = 2;", "")
ROUND = {"Boundaries/cylinder/Shape": "circle", "Boundaries/cylinder/Centre": "0.2, 0.2"}


def saved(run, geometry, *options, dim=2):
    path = run.scratch / "mesh.msh"
    assert start(["gmsh", run.write("mesh.geo", geometry), f"-{dim}", *options, "-o", path]
                 ).returncode == 0
    return path


def drag(run, path, settings={}, ranks=1):
    result = run("own-geometry/cylinder", {"Mesh/File": path, **settings}, ranks)
    return result.table("forces")["cd"][0]


@pytest.mark.parametrize("extra, options, settings", [
    ("", "-order 2 -format msh22", {}), ("", "-order 2 -format msh22 -bin", {}),
    ("", "-order 2 -format msh41", {}), ("", "-order 2 -format msh41 -bin", {}),
    ("", "-order 3", {}), ("", "-order 1", ROUND), ("", "-order 2 -save_all", {}),
    ("Recombine Surface{1}; Mesh.SecondOrderIncomplete = 1; Mesh.MeshSizeFactor = 0.5;",
     "-order 2", {}),
    ("Recombine Surface{1}; Mesh.RecombinationAlgorithm = 0;", "-order 2", {}),
    ("ReverseMesh Surface{1};", "-order 2", {}),
    ("""Point(20) = {1, 0.1, 0, far}; Point(21) = {1, 0.3, 0, far}; Line(20) = {20, 21};
        Curve{20} In Surface{1}; Physical Curve("screen") = {20};
        Physical Point("centre") = {5};""",
     "-order 2", {})])
def test_every_form_gives_the_same_drag(run, extra, options, settings):
    path = saved(run, COARSE + extra + "\n", *options.split())
    assert drag(run, path, settings) == pytest.approx(5.57953523, rel=2e-3)


def test_line_ends_numbers_and_geo_change_nothing(run):
    path = saved(run, COARSE, "-order", "2")
    wanted = pytest.approx(drag(run, path), rel=1e-5)
    dos = run.write("dos.msh", path.read_bytes().replace(b"\n", b"\r\n"))
    assert drag(run, dos, ranks=2) == wanted
    assert drag(run, run.write("direct.geo", COARSE + "Mesh.ElementOrder = 2;\n")) == wanted
    assert drag(run, path, {"Output/Forces": "4", **wall("channel walls", "no slip")}) == wanted


def box(run, dim, seed=None):
    """A distorted unit box with no groups. With a seed, each cell is turned or mirrored."""
    n, places, turns = 4 if dim == 2 else 3, random.Random(1), random.Random(seed)
    nodes = list(itertools.product(range(n + 1), repeat=dim))
    text = f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{len(nodes) + 1}\n"
    for k, node in enumerate(nodes + [(9,) * dim]):
        x = [(i + (places.uniform(-0.2, 0.2) if 0 < i < n else 0)) / n for i in node] + [0]
        text += f"{k + 1} {x[0]} {x[1]} {x[2]}\n"
    text += f"$EndNodes\n$Elements\n{n**dim}\n"
    ring = [(0, 0), (1, 0), (1, 1), (0, 1)]
    for k, cell in enumerate(itertools.product(range(n), repeat=dim)):
        corners = np.array(ring if dim == 2 else [(*c, z) for z in (0, 1) for c in ring])
        if seed:
            corners = corners[:, turns.sample(range(dim), dim)] ^ turns.choices((0, 1), k=dim)
        numbers = " ".join(str(nodes.index(tuple(c + cell)) + 1) for c in corners)
        text += f"{k + 1} {3 if dim == 2 else 5} 2 0 1 {numbers}\n"
    return run.write(f"box{seed}.msh", text + "$EndElements\n")


def stirred(run, path, dim, settings={}, ranks=1):
    case = run.write("stirred.prm", f"set Dimension = {dim}\n")
    return run(case, {"Mesh/Type": "file", "Mesh/File": path, "Boundaries/Default": "no slip",
                      "Flow/Body force": "9*y^2; -9*x" + "; 9*x*y" * (dim - 2), "Time/Step": 0.2,
                      **TIGHT, **settings}, ranks).summary["final.kinetic_energy"]


@pytest.mark.parametrize("dim, degree", [(2, 1), (2, 2), (3, 1), (3, 2)])
def test_assemblies_and_vertex_numberings_agree_on_a_distorted_mesh(run, dim, degree):
    settings = {"Scheme/Degree": degree}
    wanted = pytest.approx(stirred(run, box(run, dim), dim, settings), rel=1e-8)
    assert stirred(run, box(run, dim), dim, {**settings, **TEXTBOOK}, 2) == wanted
    assert stirred(run, box(run, dim, seed=7), dim, settings) == wanted


DUCT = """Point(1) = {0, 0, 0, 0.7}; Extrude{2, 0, 0}{Point{1};} Extrude{0, 1, 0}{Curve{1};}
    Extrude{0, 0, 1}{Surface{5}; %s}
    Physical Volume("fluid") = {1};
    Physical Surface("xmin") = Surface In BoundingBox{-1, -1, -1, 0.1, 2, 2};
    Physical Surface("xmax") = Surface In BoundingBox{1.9, -1, -1, 3, 2, 2};
    """


@pytest.mark.parametrize("layers", ["", "Layers{2}; Recombine;"], ids=["tetrahedra", "prisms"])
def test_split_cells_hold_a_shear_flow(run, layers):
    flow = "y + 2*z; 0; 0"
    summary = run("poiseuille/poiseuille", {
        "Dimension": 3, "Mesh/Type": "file", "Mesh/File": saved(run, DUCT % layers, dim=3),
        "Scheme/Degree": 1, "nu": 1, "Flow/Exact velocity": flow, "Flow/Exact pressure": "0",
        "Boundaries/Default": "velocity",
        **{f"Boundaries/{side}/Value": flow for side in ("xmin", "ymin", "ymax", "zmin", "zmax")}
    }, 2).summary
    assert summary["final.velocity_error_l2"] < 1e-8


def test_extrusion_between_periodic_planes_repeats_the_plane_flow(run):
    plane = {"Mesh/File": DATA / "annulus.geo", "Scheme/Degree": 1, "Mesh/Refinements": 1}
    solid = {**plane, "Dimension": 3, "Mesh/Span": 3, "Mesh/Span cells": 2,
             "Mesh/Periodic pairs": "zmin, zmax", "Boundaries/inner/Value": "-y; x; 0",
             "Boundaries/inner/Centre": "0, 0, 0", "Boundaries/outer/Centre": "0, 0, 0"}
    flat, deep = (run(DATA / "annulus.prm", each, 2).table("forces")["mz"]
                  for each in (plane, solid))
    assert deep == pytest.approx(3 * flat, rel=5e-3)


def test_another_format(run):
    path = run.write("two.inp", "6 2 0 0 0\n" + "".join(
        f"{k + 1} {k % 3} {k // 3} 0\n" for k in range(6)) + "1 0 quad 1 2 5 4\n2 0 quad 2 3 6 5\n")
    summary = run("poiseuille/poiseuille", {"Mesh/Type": "file", "Mesh/File": path}).summary
    assert summary["final.velocity_error_l2"] < 1e-9


def test_check_lists_boundaries_and_quality(run):
    out = run("own-geometry/cylinder", flags=["--check"]).out
    assert all(word in out for word in ("inlet", "channel walls", "cylinder", "aspect"))


@pytest.mark.parametrize("ranks", [1, 2])
def test_damaged_files_say_where(run, ranks):
    def check(path):
        return run.attempt("own-geometry/cylinder", {"Mesh/File": path}, ranks)

    text = box(run, 2).read_text()
    assert check(run.write("cut.msh", text[:-60])).says(2, "cut.msh", "Elements")
    assert check(run.write("twisted.msh", text.replace(" 1 6 7 2\n", " 1 7 6 2\n"))).says(
        2, "twisted.msh", "element 1")
    assert check(run.write("empty.msh", "")).says(2, "empty.msh")
    assert check(run.write("wrong.geo", "Point(1) = {0, 0;\n")).says(2, "wrong.geo")
