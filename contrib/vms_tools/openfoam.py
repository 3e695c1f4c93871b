"""Runs Debian's pimpleFoam on the mesh and start of prm/channel/channel.prm or friction.prm.

The numerics and the WALE model are those of OpenFOAM's own channel395 example, read from the
installed package.
"""

import gzip
import re
from pathlib import Path
from typing import Any

import numpy as np

from .results import UserError
from .runs import launcher, start

EXAMPLE = Path("/usr/share/doc/openfoam-examples/examples/incompressible/pimpleFoam/LES/channel395")
RE_TAU = 395
DNS_RE_TAU, DNS_BULK = 392.24, 17.54


def entries(dictionary: dict[str, Any]) -> str:
    return "\n".join(f"{key}\n{{\n{entries(value)}\n}}" if isinstance(value, dict) else
                     f"{key} {value};" for key, value in dictionary.items())


def listed(items: Any) -> str:
    return "(" + " ".join(listed(i) if isinstance(i, (list, tuple)) else str(i)
                          for i in items) + ")"


def mesh(heights: list[float]) -> dict[str, Any]:
    n = len(heights)
    corners = [(2 * np.pi * i, 2 * j, np.pi * k)
               for k in (0, 1) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
    sides = {"xmin": (0, 4, 7, 3), "xmax": (1, 2, 6, 5), "ymin": (0, 1, 5, 4),
             "ymax": (3, 7, 6, 2), "zmin": (0, 3, 2, 1), "zmax": (4, 5, 6, 7)}
    patches = {}
    for name, face in sides.items():
        partner = name[0] + ("max" if name.endswith("min") else "min")
        kind = {"type": "wall"} if name[0] == "y" else {"type": "cyclic", "neighbourPatch": partner}
        patches[name] = {**kind, "faces": listed([face])}
    grading = [1, [(height, 1, 1) for height in heights], 1]
    return {"vertices": listed(corners), "boundary": f"({entries(patches)})",
            "blocks": listed(["hex", list(range(8)), (n, n, n), "simpleGrading", grading])}


def first_velocity(heights: Any, has_waves: bool) -> Any:
    """At the cells' centres, x fastest. The waves are those of spin-up.prm."""
    n = len(heights)
    middles = (np.arange(n) + 0.5) / n
    z, y, x = np.meshgrid(np.pi * middles, heights, 2 * np.pi * middles, indexing="ij")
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


def write_case(case: Path, n: int, ranks: int, steps: int, dt: float,
               holds_flow_rate: bool) -> None:
    for source in [*EXAMPLE.glob("system/fv*"), *EXAMPLE.glob("constant/turbulence*")]:
        target = case / source.parent.name / source.name.removesuffix(".gz")
        target.parent.mkdir(parents=True, exist_ok=True)
        data = source.read_bytes()
        target.write_bytes(gzip.decompress(data) if source.suffix == ".gz" else data)

    def write(name: str, content: dict[str, Any], kind: str = "dictionary") -> None:
        header = {"version": 2.0, "format": "ascii", "class": kind, "object": Path(name).name}
        (case / name).parent.mkdir(exist_ok=True)
        (case / name).write_text(entries({"FoamFile": header, **content}) + "\n")

    def write_field(name: str, power_of_length: int, power_of_time: int, inside: str) -> None:
        is_velocity = name == "U"
        sides = {'"y.*"': {"type": "noSlip" if is_velocity else "zeroGradient"},
                 '"[xz].*"': {"type": "cyclic"}}
        write(f"0/{name}", {"dimensions": f"[0 {power_of_length} {power_of_time} 0 0 0 0]",
                            "internalField": inside, "boundaryField": sides},
              "volVectorField" if is_velocity else "volScalarField")

    lines = -np.tanh(2.2 * np.linspace(1, -1, n + 1)) / np.tanh(2.2)
    velocity = first_velocity(1 + lines[:-1] + np.diff(lines) / 2, holds_flow_rate)
    force: dict[str, Any] = {"type": "vectorSemiImplicitSource", "volumeMode": "specific",
                             "injectionRateSuSp": {"U": listed([(1, 0, 0), 0])}}
    if holds_flow_rate:
        force = {"type": "meanVelocityForce", "fields": "(U)", "Ubar": listed([DNS_BULK, 0, 0])}

    write("system/blockMeshDict", mesh(np.diff(lines).tolist()))
    write_field("U", 1, -1, f"nonuniform List<vector> {n**3} " +
                listed(velocity.reshape(-1, 3).round(5).tolist()))
    write_field("p", 2, -2, "uniform 0")
    write_field("nut", 2, -1, "uniform 0")
    write("constant/transportProperties", {
        "transportModel": "Newtonian", "nu": 1 / (DNS_RE_TAU if holds_flow_rate else RE_TAU)})
    write("constant/fvOptions", {"force": {**force, "selectionMode": "all"}})
    write("system/decomposeParDict", {"numberOfSubdomains": ranks, "method": "simple",
                                      "coeffs": {"n": listed([1, ranks, 1])}})
    write("system/controlDict", {
        "startFrom": "startTime", "startTime": 0, "stopAt": "endTime", "endTime": steps * dt,
        "deltaT": dt, "writeControl": "timeStep", "writeInterval": 10 * steps})


def require() -> None:
    if not EXAMPLE.is_dir():
        raise UserError("OpenFOAM is missing. Run: apt-get install openfoam openfoam-examples")


def solve(case: Path, n: int, ranks: int, steps: int, dt: float, holds_flow_rate: bool) -> str:
    """Returns pimpleFoam's log."""
    require()
    write_case(case, n, ranks, steps, dt, holds_flow_rate)
    commands = [["blockMesh"], ["pimpleFoam"]]
    if ranks > 1:
        commands[1:] = [["decomposePar"], [*launcher(ranks), "pimpleFoam", "-parallel"]]
    for command in commands:
        result = start(command, cwd=case, env={"WM_PROJECT_DIR": "/usr/share/openfoam"})
        if result.returncode != 0:
            raise UserError(f"{' '.join(command)} failed: {result.stderr.strip()}")
    return result.stdout


def clock(log: str) -> list[float]:
    """The CPU seconds at the end of each step."""
    return [float(time) for time in re.findall(r"ExecutionTime = (\S+)", log)]


def seconds_of_steps(case: Path, n: int, ranks: int, steps: int, dt: float) -> list[float]:
    """The first step includes the set-up."""
    return list(np.diff([0, *clock(solve(case, n, ranks, steps, dt, False))]))


def driving_forces(log: str) -> list[float]:
    """The force that held the flow rate, after the last correction of each step."""
    return [float(re.findall(r"pressure gradient = (\S+)", step)[-1])
            for step in log.split("ExecutionTime")[:-1]]
