"""Parts that touch, thin walls, regions and periodic sides."""

import pytest
from mesh_cases import CHECK, OCC, QUADS, THROUGH, attempt, curves, reported, solve, warnings
from program import wall

TWO_SQUARES = OCC + """Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {%s, 0, 0, 1, 1};
    Mesh.MeshSizeMax = 0.5;"""
TWO_CUBES = OCC + "Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 1, 1};"
DISC_IN_RING = OCC + """Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
    BooleanDifference{Surface{1}; Delete;}{Surface{2}; Delete;} Disk(3) = {0, 0, 0, 1};
    Transfinite Curve{:} = 25; Transfinite Curve{Boundary{Surface{3};}} = 13;"""


@pytest.mark.parametrize("geometry, settings, ranks, words", [
    (TWO_SQUARES % 1, {}, 2, ["touch at (1, "]),
    (TWO_SQUARES % 1 + "MeshSize{5:8} = 0.15; Mesh.ElementOrder = 2;", {"Dimension": 3}, 1,
     ["touch at (1, "]),
    (TWO_SQUARES % 1.00001, {}, 1, ["touch"]),
    (TWO_SQUARES % 1 + "Translate{500000.25, 0, 0}{Surface{:};}", {}, 1, ["(500001.25, "]),
    (TWO_SQUARES % 1, {"Mesh/Scale": 1e-6}, 1, ["touch at (1e-06, "]),
    (TWO_SQUARES % 0.5 + curves("all", 0, 0, 2, 1), {}, 1, ["overlap"]),
    (DISC_IN_RING, {}, 1, ["touch"]),
    (TWO_CUBES + "Mesh.MeshSizeMin = 1;", {"Dimension": 3}, 1, ["touch at (1, "])],
    ids=["alike", "unlike", "near", "far", "small", "overlap", "round", "solid"])
def test_unjoined_parts_are_refused(run, geometry, settings, ranks, words):
    assert attempt(run, geometry, settings, ranks).says(2, "shape.geo", "Coherence;", *words)


def test_parts_are_counted(run):
    def parts(geometry, settings={}):
        return reported(solve(run, geometry, settings, flags=CHECK), "Parts:")

    assert parts(TWO_SQUARES % 1 + "Coherence;") == ["1"]
    assert parts(TWO_SQUARES % 1.01) == ["2"]
    assert parts(TWO_SQUARES % 1.01, {"Mesh/Periodic": "x"}) == ["1"]
    assert parts(TWO_SQUARES % 1 + curves("seam", 1, 0, 1, 1)) == ["2"]


# Two channels, one above the other.
STACKED = OCC + """Rectangle(1) = {0, 0, 0, 2, 1}; Rectangle(2) = {0, 1, 0, 2, 1}; Coherence;
    Mesh.MeshSizeMax = 0.7; Physical Surface("low") = {1}; Physical Surface("high") = {2};
    """ + curves("sheet", 0, 1, 2, 1)
BOTH = {**wall("xmin", "velocity", "if(y < 1, 4*y*(1 - y), 8*(y - 1)*(2 - y)); 0"),
        **wall("xmax", "outflow"), "Output/Probes": "1, 0.5; 1, 1.5", "Output/Forces": "sheet"}


@pytest.mark.parametrize("extra, ranks", [("", 1), (QUADS, 2), ("Mesh.ElementOrder = 2;", 1)],
                         ids=["triangles", "quadrilaterals", "order 2"])
def test_a_thin_wall_parts_two_channels(run, extra, ranks):
    settings = {**BOTH, **wall("sheet", "no slip"), "Solver/Tolerance": 1e-10}
    result = solve(run, STACKED + extra, settings, ranks)
    assert result.table("probes")["u"] == pytest.approx([1, 2], rel=1e-6)
    # The pressure falls by 8 and by 16 in each unit of length: it jumps across the wall.
    assert result.table("probes")["p"] == pytest.approx([8, 16], rel=1e-6)
    assert not warnings(result)


def test_an_interior_group_without_a_condition_is_ignored_aloud(run):
    result = solve(run, STACKED, flags=CHECK)
    assert "'sheet'" in warnings(result)[0] and "ignored" in reported(result, "sheet")
    assert attempt(run, STACKED, {"Output/Forces": "sheet"}).says(2, "Forces", "interior")


PLATE = OCC + """Rectangle(1) = {0, 0, 0, 3, 1}; Point(8) = {1, 0.25, 0}; Point(9) = {1, 0.75, 0};
    Line(9) = {8, 9}; Curve{9} In Surface{1}; Mesh.MeshSizeMax = 0.25;
    Physical Surface("fluid") = {1};"""


def test_a_plate_is_the_same_however_it_is_given(run):
    def flow(groups, settings={}):
        probes = {"Output/Probes": "1, 0.5; 1, 0.125; 0.9, 0.5; 1.1, 0.5"}
        return solve(run, PLATE + groups, {**THROUGH, **probes, **settings}).table("probes")

    own = flow('Physical Curve("plate") = {9};', wall("plate", "no slip"))
    assert own["u"][0] == pytest.approx(0, abs=1e-12) and own["u"][1] > 1.5
    shared = flow('Physical Curve("walls") = {1, 3, 9};')
    cracked = flow("""Physical Curve("plate", 7) = {9}; Mesh 2;
        Plugin(Crack).Dimension = 1; Plugin(Crack).PhysicalGroup = 7; Plugin(Crack).Run;""")
    for other in shared, cracked:
        assert other["p"][2:] == pytest.approx(own["p"][2:], rel=1e-4)


def test_a_plate_in_tetrahedra_has_two_sides_and_a_joined_rim(run):
    geometry = OCC + """Box(1) = {0, 0, 0, 1, 1, 1}; Rectangle(9) = {0.25, 0.25, 0.5, 0.5, 0.5};
        Surface{9} In Volume{1}; Physical Surface("plate") = {9}; Mesh.MeshSizeMin = 0.6;"""
    result = solve(run, geometry, {"Dimension": 3, **wall("plate", "no slip")}, 2, CHECK)
    assert float(reported(result, "plate")[-1]) == pytest.approx(2 * 0.25)
    assert reported(result, "Parts:") == ["1"]


def test_a_wall_of_one_face_is_refused(run):
    geometry = OCC + "For k In {0:5}\nRectangle(k + 1) = {k % 3, Floor(k/3), 0, 1, 1};\nEndFor\n"
    geometry += "Coherence; Transfinite Curve{:} = 2;" + QUADS + curves("slat", 1, 1, 2, 1)
    assert attempt(run, geometry, wall("slat", "no slip")).says(2, "slat", "(1.5, 1)", "two cells")


def test_regions_pick_the_fluid(run):
    result = solve(run, STACKED, {**THROUGH, "Mesh/Regions": "low", "Output/Probes": "1, 0.5"})
    assert result.table("probes")["p"] == pytest.approx([8], rel=1e-5) and not warnings(result)
    result = solve(run, STACKED, {"Mesh/Regions": "HIGH"}, flags=CHECK)
    assert reported(result, "volume") == ["2"] and "left" in reported(result, "low")
    assert attempt(run, STACKED, {"Mesh/Regions": "lo"}).says(2, "Regions", "'low'")


@pytest.mark.parametrize("groups, x, scale", [
    ('Physical Curve("ends") = {2, 4};', 0, 1), ('Physical Curve("walls") = {1:4};', 0, 1),
    ('Physical Curve("walls") = {1:4};', 1e6, 1), ("", 0, 1e-6)],
    ids=["ends", "all", "far", "small"])
def test_periodic_sides_join_whatever_their_groups(run, groups, x, scale):
    geometry = OCC + f"Rectangle(1) = {{{x}, 0, 0, 2, 1}}; Transfinite Curve{{:}} = 4;" + QUADS
    result = solve(run, geometry + groups, {
        "Mesh/Periodic": "x", "Mesh/Scale": scale, "Flow/Viscosity": scale,
        "Flow/Body force": f"{8 / scale}; 0", "Output/Probes": f"{(x + 1) * scale}, {scale / 2}",
        **(wall("walls", "no slip") if "walls" in groups else {})})
    assert result.table("probes")["u"] == pytest.approx([1], rel=1e-5)


def test_a_periodic_box_in_map_coordinates(run):
    result = solve(run, "", {
        "Dimension": 3, "Mesh/Type": "box", "Mesh/File": "", "Mesh/Cells": "3, 3, 3",
        "Mesh/Lower corner": "600000.1, 5000000, 1000000", "Mesh/Periodic": "x, z",
        "Mesh/Upper corner": "600001.3, 5000001, 1000000.7", "Flow/Body force": "8; 0; 0",
        "Output/Probes": "600001, 5000000.5, 1000000.3"}, 2)
    assert result.table("probes")["u"] == pytest.approx([1], rel=1e-5)
