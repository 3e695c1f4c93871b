"""Finds the files that a run reads, so that a study can tell when one has changed."""

import hashlib
import re
from pathlib import Path


def checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def files_of_script(script: Path, found: set[Path]) -> None:
    """A .geo file may include, merge or import others: any text in quotes that names a file."""
    for name in re.findall(r'"([^"\n\0]{1,250})"', script.read_text(errors="replace")):
        path = (script.parent / name).resolve()
        if path.is_file() and path not in found:
            found.add(path)
            if path.suffix.lower() == ".geo":
                files_of_script(path, found)


def checksums(parameters: str) -> dict[str, str]:
    """By path, for the entries of a listing by --print-parameters. Included .prm files are left
    out, for the listing holds their values."""
    found: set[Path] = set()
    for entry, value in re.findall(r"^\s*set (File|Profile table|Initial solution) *= *(\S.*)$",
                                   parameters, re.M):
        path = Path(value.strip().replace(r"\#", "#"))
        found.add(path / "checkpoint.vms" if entry == "Initial solution" else path)
        if path.suffix.lower() == ".geo" and path.is_file():
            files_of_script(path, found)
    return {str(path): checksum(path) for path in sorted(found) if path.is_file()}
