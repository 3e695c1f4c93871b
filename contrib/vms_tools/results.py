"""Reads the tables and the summary of an output directory, and users' own tables."""

import csv
import json
import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class UserError(Exception):
    """Bad input. The message names the cure."""


class Table(dict[str, Array]):
    """Columns by name."""

    def __init__(self, origin: str, columns: dict[str, Array]) -> None:
        super().__init__(columns)
        self.origin = origin

    def __missing__(self, name: str) -> Array:
        raise UserError(f"{self.origin} has no column '{name}'. Use one of: {', '.join(self)}.")

    def where(self, name: str, value: Any) -> "Table":
        rows = self[name] == value
        return Table(self.origin, {key: column[rows] for key, column in self.items()})

    def groups(self) -> dict[str, "Table"]:
        """One table for each probe, line or boundary; a single one without a name if none."""
        for name in ("probe", "line", "boundary"):
            if name in self:
                return {f"{name} {value}" if isinstance(value, str) else f"{name} {value:g}":
                        self.where(name, value) for value in dict.fromkeys(self[name])}
        return {"": self}


def to_column(fields: tuple[str, ...]) -> Array:
    try:
        return np.array([float(field or "nan") for field in fields])
    except ValueError:
        return np.array(fields)


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}. Check the name.") from None
    is_utf16 = data[:2] in (b"\xff\xfe", b"\xfe\xff")
    return data.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")


def read_table(path: Path) -> Table:
    """A table that step-vms wrote. A running job's unfinished last line is left out."""
    rows = list(csv.reader(read_text(path).split("\n")[:-1]))
    if len(rows) < 2:
        raise UserError(f"{path} has no rows yet. Wait for the first step.")
    return Table(str(path), dict(zip(rows[0], map(to_column, zip(*rows[1:])))))


def read_user_table(path: Path) -> Table:
    """Numbers separated by commas, semicolons, tabs or blanks, under any title rows."""
    names: list[str] = []
    rows: list[list[float]] = []
    for number, line in enumerate(read_text(path).splitlines(), 1):
        line = line.split("#")[0].strip()
        separator = next((each for each in ";\t," if each in line), None)
        fields = [field.strip(' "') for field in line.split(separator)]
        if any(re.fullmatch(r"[-+]?\d+,\d+|\d+ +[-+]?\d+", field) for field in fields):
            raise UserError(f"{path}:{number}: this looks like a decimal comma. Use a point.")
        try:
            if any(fields):
                rows.append([float(field or "nan") for field in fields])
        except ValueError:
            if rows or any(re.fullmatch(r"[-+.\deE]*\d", end) for end in (fields[0], fields[-1])):
                raise UserError(f"{path}:{number}: text among the numbers. Put # before it.")
            names = fields
        if rows and len(rows[-1]) != len(rows[0]):
            raise UserError(f"{path}:{number}: the row is not as long as the first. Fill it in.")
    if not rows or len(rows[0]) < 2:
        raise UserError(f"{path} has no two columns of numbers. Check that it is the right file.")
    if len(names) != len(rows[0]):
        names = [f"column {k + 1}" for k in range(len(rows[0]))]
    return Table(str(path), dict(zip(names, np.array(rows).T)))


def read_summary(directory: Path) -> dict[str, Any]:
    """Empty if the run wrote none."""
    path = directory / "summary.json"
    return dict(json.loads(path.read_text())) if path.exists() else {}


def flattened(summary: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """With keys such as forces.cylinder.strouhal."""
    flat = {}
    for key, value in summary.items():
        is_object = isinstance(value, dict)
        flat.update(flattened(value, f"{prefix}{key}.") if is_object else {prefix + key: value})
    return flat
