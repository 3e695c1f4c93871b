"""Thin layers on curved walls, and cells that are folded."""

import numpy as np
import pytest
from mesh_cases import CHECK, attempt, reported, solve
from program import wall

COUETTE = {**wall("inner", "velocity", "-y; x"), "Output/Surfaces": "inner"}
ROUND = {"Boundaries/inner/Shape": "circle", "Boundaries/inner/Centre": "0, 0"}
LINEAR = {"Scheme/Degree": 1}
ORDER_2 = "Mesh.ElementOrder = 2;"


def flat_layers(recombine=True):
    """A ring between the radii 1 and 2. Its first layer is 0.003 thick, and the wall bulges by
    0.0086 between two vertices. Gmsh leaves the inner edges straight at any order."""
    text = "Point(1) = {0, 0, 0};\n"
    for k, (x, y) in enumerate([(1, 0), (0, 1), (-1, 0), (0, -1)]):
        text += f"Point(1{k}) = {{{x}, {y}, 0}}; Point(2{k}) = {{{2 * x}, {2 * y}, 0}};\n"
        text += f"Line(3{k}) = {{1{k}, 2{k}}};\n"
    for k, n in [(0, 1), (1, 2), (2, 3), (3, 0)]:
        text += f"""Circle(1{k}) = {{1{k}, 1, 1{n}}}; Circle(2{k}) = {{2{k}, 1, 2{n}}};
            Curve Loop(4{k}) = {{3{k}, 2{k}, -3{n}, -1{k}}}; Plane Surface(4{k}) = {{4{k}}};\n"""
    return text + """Transfinite Curve{:} = 7; Transfinite Curve{30:33} = 12 Using Progression 1.6;
        Transfinite Surface{:}; Physical Curve("inner") = {10:13};
        Physical Surface("fluid") = {40:43};""" + ("Recombine Surface{:};" if recombine else "")


@pytest.mark.parametrize("geometry, settings, ranks, tolerance", [
    (flat_layers(), ROUND, 1, 0.01),
    (flat_layers(), {**ROUND, **LINEAR, "Mesh/Refinements": 1}, 1, 0.015),
    (flat_layers(), {**ROUND, **LINEAR, "Refinement/Boundaries": "inner"}, 2, 0.02),
    (flat_layers(), {**ROUND, **LINEAR, "Refinement/Cycles": 2}, 1, 0.03),
    (flat_layers() + ORDER_2, {}, 1, 0.01),
    (flat_layers(False), ROUND, 1, 0.03),
    (flat_layers(False) + ORDER_2, {}, 1, 0.03)],
    ids=["degree 2", "refined", "wall refined", "adapted", "order 2", "split", "split order 2"])
def test_thin_layers_bend_with_the_wall(run, geometry, settings, ranks, tolerance):
    shear = np.abs(solve(run, geometry, {**COUETTE, **settings}, ranks).table("surfaces")["cf"]) / 2
    assert shear == pytest.approx(8 / 3, rel=tolerance)


def test_extruded_layers_bend_within_their_end_planes(run):
    result = solve(run, flat_layers(), {**ROUND, "Dimension": 3, "Mesh/Span cells": 1,
                                        "Boundaries/inner/Centre": "0, 0, 0",
                                        "Mesh/Periodic": "z"}, flags=CHECK)
    polygon = 24 * 2 * np.sin(np.pi / 12)
    assert float(reported(result, "volume")[0]) == pytest.approx(polygon - np.pi, rel=1e-4)
    assert float(reported(result, "least scaled Jacobian")[0]) > 0.95


def test_thick_layers_are_left_alone(run):
    geometry = flat_layers().replace("Progression 1.6", "Progression 1.2")
    assert "bent" not in solve(run, geometry, ROUND, flags=CHECK).out


@pytest.mark.parametrize("middle, is_folded", [(0.28, False), (0.22, True)])
def test_a_fold_between_a_corner_and_the_gauss_points_is_found(run, middle, is_folded):
    """A mid-side node that is nearer than a quarter of the side to a corner folds that corner."""
    nodes = [(0, 0), (1, 0), (1, 1), (0, 1), (middle, 0), (1, 0.5), (0.5, 1), (0, 0.5), (0.5, 0.5)]
    path = run.write("one.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n9\n" + "".join(
        f"{k + 1} {x} {y} 0\n" for k, (x, y) in enumerate(nodes)
    ) + "$EndNodes\n$Elements\n1\n1 10 2 0 1 1 2 3 4 5 6 7 8 9\n$EndElements\n")
    result = attempt(run, path, flags=CHECK)
    assert result.says(2, "one.msh", "(0, 0)", "folded") if is_folded else result.status == 0


def test_prism_layers_bend_with_a_sphere(run):
    octant = """Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {0, 1, 0};
        Point(4) = {0, 0, 1}; Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 2};
        Curve Loop(1) = {1, 2, 3}; Surface(1) = {1} In Sphere{1}; Mesh.MeshSizeMax = 0.4;
        Extrude{Surface{1}; Layers{{1, 1, 1, 1, 1}, {0.002, 0.006, 0.02, 0.1, 0.5}}; Recombine;}
        Physical Surface("inner") = {1}; Physical Volume("fluid") = {1};"""
    result = solve(run, octant, {"Dimension": 3, "Boundaries/inner/Shape": "sphere",
                                 "Boundaries/inner/Centre": "0, 0, 0"}, flags=CHECK)
    assert float(reported(result, "inner")[-1]) == pytest.approx(np.pi / 2, rel=1e-3)
    assert float(reported(result, "least scaled Jacobian")[0]) > 0.4
