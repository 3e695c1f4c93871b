"""Immersed bodies against exact solutions and published drags."""

import resource
import sys

import numpy as np
import pytest
from cases import LEAN, RESULTS, ROOT, has_order, near, publish, run, runs
from published import SCHAEFER_TUREK, SCHAEFER_TUREK_PER_CENT, SPHERE_DRAG
from vms_tools.runs import program, start


def check(case, result, *names):
    for name in names:
        near(f"immersed {case} {name}", result.summary[f"forces.cylinder.{name}"],
             SCHAEFER_TUREK[case][name], per_cent=SCHAEFER_TUREK_PER_CENT[case][name])


@pytest.mark.quick
def test_the_drag_of_the_steady_cylinder(once):
    check("2d-1", once("bodies/2d-1"), "mean_cd")


def test_the_lift_on_cells_of_half_the_size():
    check("2d-1", run("bodies/2d-1-fine", "bodies/2d-1", {**LEAN, "Mesh/Cells": "172, 32"}),
          "mean_cd", "mean_cl")


@pytest.mark.miss
def test_the_lift_of_the_steady_cylinder():
    check("2d-1", run("bodies/2d-1", "bodies/2d-1", LEAN), "mean_cl")


def test_circles():
    cells, rows = [32, 45, 64, 90, 128, 180, 256, 360], []
    for degree in (1, 2):
        results = runs(f"bodies/circles-{degree}", "bodies/circles",
                       {"Mesh/Cells": [f"{n}, {n}" for n in cells]},
                       {"Scheme/Degree": degree, "Solver/Tolerance": 1e-9, **LEAN})
        errors = [result.summary["final.velocity_error_l2"] for result in results]
        rows.append({"degree": degree, **dict(zip(map(str, cells), errors)),
                     "order": -np.polyfit(np.log(cells), np.log(errors), 1)[0]})
    publish("bodies-circles", rows, digits=3)
    for row in rows:
        has_order(f"circles at degree {row['degree']}", row["order"], row["degree"] + 1)


def test_steady_cylinder_at_any_place_in_its_cells():
    """Moving the cylinder changes the true drag too, by about -0.1% a millimetre downstream."""
    cell, rows = 0.41 / 16 / 8, []
    for degree in (1, 2):
        shifts = [f"{x * cell}, {y * cell}"
                  for x, y in ((0, 0), (0.25, 0), (0.5, 0), (0.75, 0), (0, 0.5), (0.5, 0.25))]
        results = runs(f"bodies/2d-1-{degree}", "bodies/2d-1",
                       {"Bodies/cylinder/Translation": shifts},
                       {"Scheme/Degree": degree, "Output/Probes": "", **LEAN})
        drags, iterations = (np.array([result.summary[key] for result in results])
                             for key in ("forces.cylinder.mean_cd", "linear_iterations"))
        rows.append({"degree": degree, "unknowns": int(results[0].summary["unknowns"]),
                     "cd": drags[0], "cl": results[0].summary["forces.cylinder.mean_cl"],
                     "off %": 100 * (drags[0] / SCHAEFER_TUREK["2d-1"]["mean_cd"] - 1),
                     "cd varies %": 100 * np.ptp(drags) / drags[0],
                     "least iterations": iterations.min(), "most": iterations.max()})
    publish("bodies-2d-1", rows)
    for row in rows:
        assert abs(row["off %"]) < 0.5 and row["cd varies %"] < 0.5
        assert row["most"] < 1.3 * row["least iterations"]


def test_shedding_cylinder():
    result = run("bodies/2d-2", "bodies/2d-2")
    summary = result.summary
    rows = [{"quantity": name, "found": summary[f"forces.cylinder.{name}"], "published": wanted,
             "off %": 100 * (summary[f"forces.cylinder.{name}"] / wanted - 1)}
            for name, wanted in SCHAEFER_TUREK["2d-2"].items()]
    publish("bodies-2d-2", rows)
    check("2d-2", result, *SCHAEFER_TUREK["2d-2"])


def test_sphere():
    rows = []
    for reynolds, wanted in SPHERE_DRAG.items():
        summary = run(f"bodies/sphere-{reynolds}", "bodies/sphere",
                      {"Flow/Viscosity": 1 / reynolds}).summary
        found = summary["forces.ball.mean_cd"]
        rows.append({"Re": reynolds, "cd": found, "published": wanted,
                     "off %": 100 * (found / wanted - 1), "seconds": summary["wall_seconds"]})
    publish("bodies-sphere", rows)
    # The published drags at Re 200 span 3%.
    for row in rows:
        near(f"drag of the sphere at Re {row['Re']}", row["cd"], row["published"], per_cent=3)


def test_two_million_triangles():
    sys.path.append(str(ROOT / "tests/system"))
    import surfaces
    RESULTS.mkdir(parents=True, exist_ok=True)
    (RESULTS / "fine.stl").write_bytes(surfaces.binary(surfaces.sphere(9)))
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    result = start([program(), ROOT / "prm/bodies/sphere.prm", "--check", "--output",
                    RESULTS / "bodies/fine", "--set", f"Bodies/ball/File={RESULTS / 'fine.stl'}"])
    seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
    publish("bodies-fine", [{"seconds": seconds}])
    assert "area 3.1415" in result.stdout and "volume 0.52359" in result.stdout, result.stderr
    assert seconds < 120 and "warning" not in result.stderr
