"""Reads the ParaView files that step-vms writes."""

import base64
import struct
import zlib
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

from .results import Array, Table, UserError, read_text

TYPES = {"Float32": "<f4", "Float64": "<f8", "Int32": "<i4", "Int64": "<i8", "UInt8": "u1"}


@dataclass
class Fields:
    points: Array
    cells: Array  # The corners of each cell, in VTK's order.
    values: Table


def decode(element: ElementTree.Element) -> Array:
    """step-vms writes a header of four integers, then one zlib block, each in base64."""
    text = "".join((element.text or "").split())
    size = struct.unpack("<4I", base64.b64decode(text[:24]))[1]
    data = zlib.decompress(base64.b64decode(text[24:]), bufsize=size)
    values = np.frombuffer(data, TYPES[element.attrib["type"]])
    width = int(element.get("NumberOfComponents", 1))
    return values.reshape(-1, width) if width > 1 else values


def read_piece(path: Path) -> Fields:
    piece = ElementTree.fromstring(read_text(path)).findall(".//Piece")[0]
    corners = decode(piece.findall("Cells/DataArray[@Name='connectivity']")[0])
    return Fields(decode(piece.findall("Points/DataArray")[0]),
                  corners.reshape(int(piece.attrib["NumberOfCells"]), -1),
                  Table(str(path), {each.attrib["Name"]: decode(each)
                                    for each in piece.findall("PointData/DataArray")}))


def read_last_fields(directory: Path) -> Fields:
    series = ElementTree.fromstring(read_text(directory / "solution.pvd")).findall(".//DataSet")
    if not series:
        raise UserError(f"{directory} has no fields. Set Output/Field interval to 0 or more.")
    path = directory / series[-1].attrib["file"]
    if path.suffix == ".vtu":
        return read_piece(path)
    pieces = [read_piece(directory / each.attrib["Source"])
              for each in ElementTree.fromstring(read_text(path)).findall(".//Piece")]
    starts = np.cumsum([0] + [len(piece.points) for piece in pieces])
    return Fields(np.concatenate([piece.points for piece in pieces]),
                  np.concatenate([piece.cells + start for piece, start in zip(pieces, starts)]),
                  Table(str(path), {name: np.concatenate([piece.values[name] for piece in pieces])
                                    for name in pieces[0].values}))
