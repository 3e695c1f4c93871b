"""Times Debian's pimpleFoam on the mesh, start and step of prm/channel/channel.prm.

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


def write_case(case: Path, n: int, ranks: int, steps: int, dt: float) -> None:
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
    y_plus = RE_TAU * (1 - np.abs(lines[:-1] + np.diff(lines) / 2))
    mean = np.log1p(0.41 * y_plus) / 0.41 + 7.8 * (
        -np.expm1(-y_plus / 11) - y_plus / 11 * np.exp(-y_plus / 3))
    velocity = 1.75 * (2 * np.random.default_rng(0).random((n, n, n, 3)) - 1)
    velocity[:, :, :, 0] += mean[:, np.newaxis]

    write("system/blockMeshDict", mesh(np.diff(lines).tolist()))
    write_field("U", 1, -1, f"nonuniform List<vector> {n**3} " +
                listed(velocity.reshape(-1, 3).round(5).tolist()))
    write_field("p", 2, -2, "uniform 0")
    write_field("nut", 2, -1, "uniform 0")
    write("constant/transportProperties", {"transportModel": "Newtonian", "nu": 1 / RE_TAU})
    write("constant/fvOptions", {"force": {
        "type": "vectorSemiImplicitSource", "selectionMode": "all", "volumeMode": "specific",
        "injectionRateSuSp": {"U": listed([(1, 0, 0), 0])}}})
    write("system/decomposeParDict", {"numberOfSubdomains": ranks, "method": "simple",
                                      "coeffs": {"n": listed([1, ranks, 1])}})
    write("system/controlDict", {
        "startFrom": "startTime", "startTime": 0, "stopAt": "endTime", "endTime": steps * dt,
        "deltaT": dt, "writeControl": "timeStep", "writeInterval": 10 * steps})


def seconds_of_steps(case: Path, n: int, ranks: int, steps: int, dt: float) -> list[float]:
    """The first step includes the set-up."""
    if not EXAMPLE.is_dir():
        raise UserError("OpenFOAM is missing. Run: apt-get install openfoam openfoam-examples")
    write_case(case, n, ranks, steps, dt)
    commands = [["blockMesh"], ["pimpleFoam"]]
    if ranks > 1:
        commands[1:] = [["decomposePar"], [*launcher(ranks), "pimpleFoam", "-parallel"]]
    for command in commands:
        result = start(command, cwd=case, env={"WM_PROJECT_DIR": "/usr/share/openfoam"})
        if result.returncode != 0:
            raise UserError(f"{' '.join(command)} failed: {result.stderr.strip()}")
    clock = [float(time) for time in re.findall(r"ExecutionTime = (\S+)", result.stdout)]
    return list(np.diff([0, *clock]))
