"""Writes and runs cases for Debian's OpenFOAM, which the benchmark compares with."""

import re
from pathlib import Path
from typing import Any

from .results import UserError
from .runs import start

EXAMPLES = Path("/usr/share/doc/openfoam-examples/examples")
SIDES = {"xmin": (0, 4, 7, 3), "xmax": (1, 2, 6, 5), "ymin": (0, 1, 5, 4), "ymax": (3, 7, 6, 2),
         "zmin": (0, 3, 2, 1), "zmax": (4, 5, 6, 7)}


def entries(dictionary: dict[str, Any]) -> str:
    return "\n".join(f"{key}\n{{\n{entries(value)}\n}}" if isinstance(value, dict) else
                     f"{key} {value};" for key, value in dictionary.items())


def listed(items: Any) -> str:
    return "(" + " ".join(listed(i) if isinstance(i, (list, tuple)) else str(i)
                          for i in items) + ")"


def write(case: Path, name: str, content: dict[str, Any], kind: str = "dictionary") -> None:
    header = {"version": 2.0, "format": "ascii", "class": kind, "object": Path(name).name}
    (case / name).parent.mkdir(parents=True, exist_ok=True)
    (case / name).write_text(entries({"FoamFile": header, **content}) + "\n")


def write_field(case: Path, name: str, dimensions: str, inside: str, sides: dict[str, Any]) -> None:
    """The dimensions are the powers of length, time and temperature."""
    write(case, f"0/{name}", {"dimensions": f"[0 {dimensions} 0 0 0]", "internalField": inside,
                              "boundaryField": sides},
          "volVectorField" if name == "U" else "volScalarField")


def write_box(case: Path, widths: list[list[float]], kinds: dict[str, dict[str, str]]) -> None:
    """A mesh with these widths of the cells along each axis. Sides without a kind are walls."""
    x, y, z = (sum(along) for along in widths)
    corners = [(x * i, y * j, z * k) for k in (0, 1) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))]
    patches = {name: {**kinds.get(name, {"type": "wall"}), "faces": listed([face])}
               for name, face in SIDES.items()}
    block = ["hex", list(range(8)), [len(along) for along in widths], "simpleGrading",
             [[(width, 1, 1) for width in along] for along in widths]]
    write(case, "system/blockMeshDict", {"vertices": listed(corners), "blocks": listed(block),
                                         "boundary": f"({entries(patches)})"})


def write_control(case: Path, steps: int, dt: float, write_interval: int) -> None:
    write(case, "system/controlDict", {
        "startFrom": "startTime", "startTime": 0, "stopAt": "endTime", "endTime": steps * dt,
        "deltaT": dt, "writeControl": "timeStep", "writeInterval": write_interval})


def require() -> None:
    if not EXAMPLES.is_dir():
        raise UserError("OpenFOAM is missing. Run: apt-get install openfoam openfoam-examples")


def run(case: Path, *command: Any) -> str:
    """Returns the log."""
    result = start(command, cwd=case, env={"WM_PROJECT_DIR": "/usr/share/openfoam"})
    if result.returncode != 0:
        raise UserError(f"{' '.join(map(str, command))} failed: {result.stderr.strip()}")
    return result.stdout


def clock(log: str) -> list[float]:
    """The CPU seconds at the end of each step."""
    return [float(time) for time in re.findall(r"ExecutionTime = (\S+)", log)]
