"""The velocity does not depend on the units, on where the mesh lies, on a constant pressure, on a
uniform gravity, or on the number of ranks. Each seed draws a flow and all of these."""

import random

import numpy as np
import pytest
from combinations import gmsh_file
from program import BOX, wall

N = {2: (8, 6), 3: (4, 4, 3)}


class Frame:
    """Maps a duct with a bulging roof, in its own units, to the user's coordinates."""

    def __init__(self, dim, length=1, time=1, turn=None, shift=0, pressure=0, gravity=0):
        self.dim, self.length, self.time, self.pressure = dim, length, time, pressure
        self.turn = np.eye(dim) if turn is None else turn
        self.shift, self.gravity = shift * np.ones(dim), gravity * np.ones(dim)
        self.speed = length / time

    def point(self, own):
        return self.shift + self.length * self.turn @ own

    def along(self, vector):
        return "(" + " + ".join(f"({v})*({x} - ({s}))"
                                for v, x, s in zip(vector, "xyz", self.shift)) + ")"

    def own(self, axis):
        return self.along(self.turn[:, axis] / self.length)

    def vector(self, size, axis, plus=(0, 0, 0)):
        return "; ".join(f"({size})*({v}) + ({p})" for v, p in zip(self.turn[:, axis], plus))

    def mesh(self):
        """The groups: 1 inlet, 2 outlet, 3 floor, 4 roof, 5 and 6 the sides."""
        def place(node):
            own = np.array(node) / N[self.dim] * (2, 1, 1)[:self.dim]
            own[1] *= 1 + 0.2 * np.sin(np.pi * own[0] / 2)**2
            return self.point(own)

        return gmsh_file(N[self.dim], place)


def solve(run, frame, flow, ranks=1):
    """The velocities and pressures at some points, in the duct's own units, and the iterations."""
    f, dim = frame, frame.dim
    probes = np.array([(0.4, 0.5, 0.3), (1, 1.05, 0.6), (1.7, 0.2, 0.5)])[:, :dim]
    level = f"({f.pressure}) + {f.along(f.gravity)}"
    ends = {"closed": {},
            "inlet": {**wall("1", "velocity", f.vector(
                f"{f.speed}*4*{f.own(1)}*(1 - {f.own(1)})", 0)), **wall("2", "pressure", level)},
            "pressures": {**wall("1", "pressure", f"{level} + {f.speed**2}"),
                          **wall("2", "pressure", level)}}[flow["ends"]]
    time = {"Time/Steady": "true"} if flow["steady"] else {
        "Time/Step": 0.1 * f.time, "Time/End": f.time}
    # Two pressures bound the flow under a bulging slip roof only if it is slow: see the last test.
    viscosity = 0.5 if flow["ends"] == "pressures" else 0.2
    result = run(BOX, {
        "Dimension": dim, "Mesh/Type": "file", "Mesh/File": run.write("duct.msh", f.mesh()),
        "Flow/Viscosity": viscosity * f.length * f.speed, **ends, **time,
        **wall("4", flow["roof"]),
        **(wall("5", "slip") if dim == 3 else {}),
        "Flow/Body force": f.vector(f"{f.speed / f.time}*sin(3*{f.own(1)})", 0, f.gravity),
        "Scheme/Degree": flow["degree"], "Scheme/Formulation": flow["formulation"],
        "Output/Probes": "; ".join(", ".join(map(str, f.point(x))) for x in probes)}, ranks)
    assert result.warnings == []
    table = result.table("probes")
    u = np.array([table[name][-3:] for name in "uvw"[:dim]]).T @ f.turn / f.speed
    p = (table["p"][-3:] - f.length * probes @ f.turn.T @ f.gravity) / f.speed**2
    p -= p[0] if flow["ends"] == "closed" else f.pressure / f.speed**2
    return u, p, result.summary["linear_iterations"]


@pytest.mark.parametrize("seed", range(12))
def test_the_velocity_is_invariant(run, seed):
    chance, dim = random.Random(seed), 2 + seed % 2
    flow = {"ends": ("closed", "inlet", "pressures")[seed % 3], "steady": seed % 4 < 2,
            "roof": chance.choice(["slip", "weak no slip", "no slip"]),
            "degree": chance.choice([1, 2]), "formulation": chance.choice(["oseen", "nonlinear"])}
    u, p, iterations = solve(run, Frame(dim), flow)
    assert np.abs(u).max() > 0.02

    length, speed = 10**chance.uniform(-5, 3), 10**chance.uniform(-4, 2)
    numbers = np.random.default_rng(seed)
    turn = np.linalg.qr(numbers.normal(size=(dim, dim)))[0]
    units = {"length": length, "time": length / speed}
    # Water at a millimetre a second under the atmosphere has such ratios.
    loads = {"pressure": 1e8 * speed**2, "gravity": 1e6 * speed**2 / length *
             numbers.normal(size=dim)}
    place = {"turn": turn, "shift": 1e3 * length * numbers.normal(size=dim)}
    for change, ranks in (({**units, **loads}, 1), ({**units, **loads, **place}, 2 + seed // 6)):
        other_u, other_p, other_iterations = solve(run, Frame(dim, **change), flow, ranks)
        assert other_u == pytest.approx(u, abs=1e-4 * np.abs(u).max()), (flow, change)
        assert other_p == pytest.approx(p, abs=2e-3), (flow, change)
        if ranks == 1:
            assert other_iterations == pytest.approx(iterations, rel=0.1, abs=3)


def test_a_flow_that_static_pressures_do_not_bound_gets_a_warning(run):
    case = {"Mesh/Type": "file", "Mesh/File": run.write("duct.msh", Frame(2).mesh()),
            "Flow/Viscosity": 0.05, **wall("1", "pressure", "3"), **wall("2", "pressure", "0"),
            **wall("4", "slip"), "Time/Step": 0.05, "Time/End": 10}
    assert run.attempt(BOX, case).warns("kinetic energy", "velocity")
    assert run(BOX, {**case, "Flow/Viscosity": 0.5}).warnings == []
