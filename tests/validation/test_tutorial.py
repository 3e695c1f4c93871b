"""The tutorial's pictures, and the answers to its exercises."""

import re
from pathlib import Path

import numpy as np
import pytest
from cases import RESULTS, ROOT, has_order, near, publish, runs
from vms_tools.fields import read_piece
from vms_tools.pictures import draw_field, panels
from vms_tools.results import read_table
from vms_tools.runs import program, start

WORK = RESULTS / "tutorial"


def step(number, *entries, work=WORK):
    """The numbers in each line that the program prints."""
    work.mkdir(parents=True, exist_ok=True)
    usual = (ROOT / f"source/tutorial/step-vms-{number}.prm").read_text()
    (work / "case.prm").write_text(usual + "".join(f"set {entry}\n" for entry in entries))
    result = start([Path(program()).with_name(f"step-vms-{number}"), "case.prm"], cwd=work)
    assert result.returncode == 0, result.stderr
    return [[float(word) for word in re.findall(r"\d[\d.]*(?:e[-+]\d+)?", line)]
            for line in result.stdout.splitlines()]


@pytest.mark.quick
def test_three_programs_meet_their_theory(tmp_path):
    """The system tests hold the remaining one to an independent implementation."""
    galerkin, green = step(1, "Cells=80", work=tmp_path)[2:4]
    near("Galerkin's error at Pe = 1", galerkin[1], np.exp(-2), by=1e-6)
    near("the error with Green's function", green[1], 0, by=1e-6)
    stokes = step(2, "Factors of tau=1", "Cells=16,32", work=tmp_path)
    has_order("Stokes flow", stokes[-1][2], 2)
    shifted = step(4, "Methods=shifted", "Cells=16,32", work=tmp_path)
    has_order("the shifted boundary at degree 2", shifted[-1][4], 3)


def test_advection_diffusion():
    step(1)
    axes, x = panels(1, 6), np.linspace(0, 1, 1000)
    axes[0].plot(x, x - np.exp(160 * (x - 1)), "k", lw=0.8, label="exact")
    for name in ("galerkin", "green", "metric"):
        fields = read_piece(WORK / f"{name}.vtu")
        middle = fields.points[:, 1] == 0.5
        order = np.argsort(fields.points[middle, 0])
        axes[0].plot(fields.points[middle, 0][order], fields.values["u"][middle][order], "o-",
                     ms=3, label=name)
    axes[0].set(xlabel="x", ylabel="u on y = 0.5")
    publish("step-vms-1", axes=axes)

    assert step(1, "Cells=80")[2][1] == pytest.approx(np.exp(-2), abs=1e-6)
    assert [row[0] for row in step(1, "Diffusivity=1e-6")[3:]] == pytest.approx([1 / 32] * 2, 1e-4)
    assert step(1, "Angle=30")[3][1] == pytest.approx(0.17, abs=0.005)


def test_stokes():
    step(2)
    axes = panels(2)
    for panel, factor in zip(axes, ("1e-06", "1")):
        draw_field(panel, read_piece(WORK / f"stokes-{factor}-16.vtu"), "pressure")
        panel.set(title=f"tau times {factor}")
    publish("step-vms-2", axes=axes)

    errors = [row[2] for row in step(2, "Factors of tau=0.1,1,10", "Cells=32")[2::3]]
    assert errors == pytest.approx([0.095, 0.030, 0.070], abs=5e-4)
    quadratic = ["Degree=2", "Factors of tau=1", "Cells=16,32"]
    assert step(2, *quadratic)[-1][2] == pytest.approx(3, abs=0.02)
    spoilt = step(2, *quadratic, "Laplacian in the residual=false")
    assert spoilt[-1][2] == pytest.approx(2, abs=0.02)


def test_decay():
    step(3)
    axes = panels(1, 6)
    for s in ("0", "0.5", "1"):
        table = read_table(WORK / f"decay-{s}.csv")
        axes[0].plot(table["time"], table["kinetic_energy"], label=f"s = {s}")
    axes[0].set(xlabel="time", ylabel="kinetic energy")
    publish("step-vms-3", axes=axes)

    assert step(3, "Convection forms=1", "Courant number=2.5")[-1][:2] == [0, 201]
    supg = step(3, "Convection forms=0.5,1", "Exact adjoint=false")
    assert supg[3] == pytest.approx([20, 1.6169671522], abs=1e-10) and supg[-1][0] == 0


def test_only_the_conservative_scheme_needs_no_force():
    """The last exercise of the third tutorial."""
    conservative, oseen = (abs(each.table("history")["driving_force"][3:]) for each in runs(
        "momentum", "decay/momentum", {"Scheme/Formulation": ["conservative", "oseen"]}))
    assert conservative.max() < 1e-7 and oseen.max() > 0.01


def test_weak_boundaries():
    # The last row of each method's table, against the orders that theory gives.
    orders = [row[2::2] for row in step(4)[5::6]]
    assert np.array(orders) == pytest.approx(np.array([[1, 1], [2, 3], [1, 1], [2, 3]]), abs=0.15)
    axes, angles = panels(2), np.linspace(0, 2 * np.pi, 200)
    for panel, method in zip(axes, ("staircase", "shifted")):
        draw_field(panel, read_piece(WORK / f"{method}-2.vtu"), "error", mesh=True)
        panel.plot(0.5 * np.cos(angles), 0.5 * np.sin(angles), "k", lw=1)
        panel.set(title=method)
    publish("step-vms-4", axes=axes)

    stiff = step(4, "Methods=penalty", "Penalty=1e6", "Cells=16,32")
    assert stiff[-1][2::2] == pytest.approx([2, 3], abs=0.01)

    free = step(4, "Methods=nitsche", "Penalty=0", "Cells=16,32")
    assert free[-1][2::2] == pytest.approx([1.87, 3.02], abs=0.01)
    symmetric = ["Methods=nitsche", "Symmetric=true", "Cells=16"]
    assert step(4, *symmetric, "Penalty=4")[-1][2] > 1e3
    assert step(4, *symmetric, "Penalty=20")[-1][2] == pytest.approx(1.8e-4, abs=5e-6)


def test_a_face_within_the_solid():
    def error(depth, *entries):
        """At degree 2, beside a straight wall that reaches this share of a cell past the faces."""
        return step(4, "Methods=shifted", "Cells=16", "Centre=-10000,0",
                    f"Radius={10000 + depth / 8}", *entries)[-1][2]

    # The roots of 4 s + C (1 - depth) (1 - 3 depth), for s = -1.
    for penalty in (20, 1000):
        symmetric = ["Symmetric=true", f"Penalty={penalty}"]
        root = (2 - np.sqrt(1 + 12 / penalty)) / 3
        assert error(0.1, *symmetric) == pytest.approx(1.7e-4, abs=1e-5)
        assert error(root, *symmetric) > 10 * error(0.1, *symmetric)
    assert error(0.245, "Symmetric=true", "Penalty=20") == pytest.approx(3.6e-3, abs=5e-5)
    for depth in (-0.45, 0.1, 0.245, 1 / 3, 0.49):
        assert 4e-4 < error(depth) < 4.5e-4
