"""pimpleFoam on the mesh of prm/channel/channel.prm.

The numerics and the WALE model are those of OpenFOAM's own channel395 example, read from the
installed package.
"""

import gzip
import re
from pathlib import Path
from typing import Any

import numpy as np

from . import openfoam
from .fields import Fields
from .openfoam import listed, write
from .runs import launcher

EXAMPLE = openfoam.EXAMPLES / "incompressible/pimpleFoam/LES/channel395"
RE_TAU = 395
DNS_RE_TAU, DNS_BULK = 392.24, 17.54


def lines(n: int) -> Any:
    return 1 - np.tanh(2.2 * np.linspace(1, -1, n + 1)) / np.tanh(2.2)


def centres(n: int) -> Any:
    return lines(n)[:-1] + np.diff(lines(n)) / 2


def first_velocity(n: int, has_waves: bool) -> Any:
    """At the cells' centres, x fastest. The waves are those of spin-up.prm."""
    middles = (np.arange(n) + 0.5) / n
    z, y, x = np.meshgrid(np.pi * middles, centres(n), 2 * np.pi * middles, indexing="ij")
    velocity = 1.75 * (2 * np.random.default_rng(0).random((n, n, n, 3)) - 1)
    if has_waves:
        bulge = y * (2 - y)
        velocity[..., 0] += 9 / 8 * DNS_BULK * (1 - (y - 1)**8)
        velocity[..., 0] += 4 * bulge * np.cos(6 * z + np.sin(2 * x))
        velocity[..., 1] += 3 * bulge**2 * np.sin(4 * z + 2 * x) * np.cos(x - 2 * z)
        velocity[..., 2] += 5 * bulge * np.sin(2 * x + 3 * y) * np.cos(2 * z + x)
    else:
        y_plus = RE_TAU * np.minimum(y, 2 - y)
        velocity[..., 0] += np.log1p(0.41 * y_plus) / 0.41 + 7.8 * (
            -np.expm1(-y_plus / 11) - y_plus / 11 * np.exp(-y_plus / 3))
    return velocity


def velocity_of(fields: Fields) -> Any:
    """That of one of our runs, in the same form."""
    x, y, z = fields.points[fields.cells].mean(axis=1).round(9).T
    return fields.values["velocity"][fields.cells].mean(axis=1, dtype=float)[np.lexsort((x, y, z))]


def write_case(case: Path, n: int, velocity: Any, holds_flow_rate: bool) -> None:
    for source in [*EXAMPLE.glob("system/fv*"), *EXAMPLE.glob("constant/turbulence*")]:
        target = case / source.parent.name / source.name.removesuffix(".gz")
        target.parent.mkdir(parents=True, exist_ok=True)
        data = source.read_bytes()
        target.write_bytes(gzip.decompress(data) if source.suffix == ".gz" else data)

    def write_field(name: str, dimensions: str, inside: str) -> None:
        openfoam.write_field(case, name, dimensions, inside, {
            '"y.*"': {"type": "noSlip" if name == "U" else "zeroGradient"},
            '"[xz].*"': {"type": "cyclic"}})

    force: dict[str, Any] = {"type": "vectorSemiImplicitSource", "volumeMode": "specific",
                             "injectionRateSuSp": {"U": listed([(1, 0, 0), 0])}}
    if holds_flow_rate:
        force = {"type": "meanVelocityForce", "fields": "(U)", "Ubar": listed([DNS_BULK, 0, 0])}

    openfoam.write_box(case, [[2 * np.pi / n] * n, np.diff(lines(n)).tolist(), [np.pi / n] * n], {
        axis + side: {"type": "cyclic", "neighbourPatch": axis + other}
        for axis in "xz" for side, other in (("min", "max"), ("max", "min"))})
    write_field("U", "1 -1 0", f"nonuniform List<vector> {n**3} " +
                listed(velocity.reshape(-1, 3).round(5).tolist()))
    write_field("p", "2 -2 0", "uniform 0")
    write_field("nut", "2 -1 0", "uniform 0")
    write(case, "constant/transportProperties", {
        "transportModel": "Newtonian", "nu": 1 / (DNS_RE_TAU if holds_flow_rate else RE_TAU)})
    write(case, "constant/fvOptions", {"force": {**force, "selectionMode": "all"}})
    openfoam.write_control(case, 1, 1, 1)
    openfoam.run(case, "blockMesh")


def solve(case: Path, ranks: int, steps: int, dt: float) -> str:
    """Returns pimpleFoam's log. It writes no fields, so a case can be solved again."""
    openfoam.write_control(case, steps, dt, 10 * steps)
    if ranks > 1:
        write(case, "system/decomposeParDict", {"numberOfSubdomains": ranks, "method": "simple",
                                                "coeffs": {"n": listed([1, ranks, 1])}})
        openfoam.run(case, "decomposePar", "-force")
    return openfoam.run(case, *launcher(ranks), "pimpleFoam", *["-parallel"] * (ranks > 1))


def driving_forces(log: str) -> list[float]:
    """The force that held the flow rate, after the last correction of each step."""
    return [float(re.findall(r"pressure gradient = (\S+)", step)[-1])
            for step in log.split("ExecutionTime")[:-1]]
