"""Starts step-vms, and turns the tools' errors into one message."""

import functools
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Optional

from .input_files import checksum, checksums
from .results import UserError, read_summary

MPI_ENVIRONMENT = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                   "OMPI_MCA_rmaps_base_oversubscribe": "1",
                   "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}


def program() -> str:
    """$STEP_VMS, or else the one in this checkout, beside the started tool, or on the PATH."""
    places = [os.environ.get("STEP_VMS"), Path(__file__).parents[2] / "build" / "step-vms",
              Path(sys.argv[0]).parent / "step-vms", shutil.which("step-vms")]
    for place in places:
        if place and Path(place).is_file():
            return str(Path(place).absolute())
    raise UserError("step-vms was not found. Build it with ./run, or name it in STEP_VMS.")


@functools.cache
def kernel_library(path: str) -> Optional[Path]:
    """The one that the loader gives this program on this CPU. A wrapper script has none."""
    listing = start(["ldd", path]).stdout if shutil.which("ldd") else ""
    found = re.search(r"libvms_kernels\S* => (.+) \(0x", listing)
    return Path(found[1]) if found else None


def build_checksums(path: str) -> dict[str, str]:
    """Not by path, so that a build may be moved or installed."""
    parts = {"program": Path(path), "kernel library": kernel_library(path)}
    return {name: checksum(part) for name, part in parts.items() if part}


def launcher(ranks: int) -> list[str]:
    # Two jobs side by side would otherwise be bound to the same cores.
    return ["mpirun", "--bind-to", "none", "-np", str(ranks)] if ranks > 1 else []


def start(command: Sequence[Any], **options: Any) -> "subprocess.CompletedProcess[str]":
    environment = {**os.environ, **MPI_ENVIRONMENT, **options.pop("env", {})}
    return subprocess.run([str(word) for word in command], env=environment, text=True,
                          errors="replace", capture_output=True, stdin=subprocess.DEVNULL,
                          **options)


def as_options(settings: dict[str, Any]) -> list[str]:
    """A name that is no entry's path is one of the Constants."""
    options = []
    for name, value in settings.items():
        is_entry = "/" in name or name.lower() in ("dimension", "constants")
        options += ["--set", f"{name}={value}" if is_entry else f"Constants={name}={value}"]
    return options


def scheme(name: str) -> dict[str, str]:
    """The entries for a name such as oseen-0.5."""
    formulation, _, s = name.partition("-")
    return {"Scheme/Formulation": formulation, "Scheme/Convection form": s or "0.5"}


FIVE_SCHEMES = ["oseen-0", "oseen-0.5", "oseen-1", "nonlinear-0", "nonlinear-1"]


def run_once(files: Sequence[Path], settings: dict[str, Any], directory: Path,
             ranks: int = 1) -> dict[str, Any]:
    """Returns the summary. If the directory holds a run with these very values and input files, by
    this very build, then a stopped one goes on, and a completed one is not repeated: its summary
    then has "skipped". Any other is set aside by the program."""
    def values(text: str) -> list[str]:
        return [line for line in text.splitlines() if not line.lstrip().startswith("#")]

    command = [program(), *files, *as_options(settings), "--output", directory.absolute()]
    wanted = start([*command, "--print-parameters"])
    if wanted.returncode != 0:
        raise UserError(error_message(wanted.stderr))
    used, record = directory / "parameters.prm", directory / "input-files.json"
    contents = json.dumps({**build_checksums(program()), **checksums(wanted.stdout)},
                          indent=2) + "\n"
    is_same = (used.exists() and values(used.read_text()) == values(wanted.stdout) and
               record.exists() and record.read_text() == contents)
    summary = read_summary(directory) if is_same else {}
    if summary.get("status") == "completed":
        return {**summary, "skipped": True}
    if summary and summary["status"] != "failed" and any(
            (directory / name).exists() for name in ("checkpoint.vms", "checkpoint-previous.vms")):
        command.append("--resume")
    elif (directory / "summary.json").exists():
        # Until the program has set the old results aside, they must match no input.
        record.write_text("")

    def note_input() -> None:
        directory.mkdir(parents=True, exist_ok=True)
        record.write_text(contents)

    if not (directory / "summary.json").exists():
        note_input()
    result = start([*launcher(ranks), *command])
    if result.returncode == 2:
        raise UserError(error_message(result.stderr))
    if result.returncode in (0, 3):
        note_input()
    with (directory / "log.txt").open("a") as log:
        log.write(result.stdout + result.stderr)
    if result.returncode != 0:
        return {**read_summary(directory), "status": "failed",
                "message": error_message(result.stderr)}
    return read_summary(directory)


def error_message(stderr: str) -> str:
    """The program's one message, without the warnings before it or mpirun's words after it."""
    lines = [line for line in stderr.strip().splitlines() if not line.startswith("warning:")]
    ours = [line for line in lines if line.startswith("step-vms:")]
    return (ours or lines or ["it ended without a message"])[0].removeprefix("step-vms: error: ")


def run_tool(main: Callable[[], int]) -> None:
    try:
        sys.exit(main())
    except (UserError, OSError) as error:
        print(f"{Path(sys.argv[0]).name}: error: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)


def markdown(rows: Sequence[dict[str, Any]], digits: int = 5) -> str:
    def text(value: Any) -> str:
        if isinstance(value, float):
            return f"{value:.{digits}g}"
        return "" if value is None else str(value)

    names = list(dict.fromkeys(name for row in rows for name in row))
    lines = [names, ["---"] * len(names)] + [[text(row.get(n)) for n in names] for row in rows]
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)
