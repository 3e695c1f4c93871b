"""Draws with matplotlib, and needs no display."""

from pathlib import Path
from typing import Any, Optional

import numpy as np
from matplotlib import rcParams
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure

from .fields import Fields
from .results import Array

rcParams.update({"axes.grid": True, "grid.alpha": 0.25, "legend.fontsize": 8, "font.size": 9})


def panels(count: int, width: float = 4.4, height: float = 3.3, across: int = 3) -> list[Any]:
    columns = min(count, across)
    rows = -(-count // columns)
    figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
    return [figure.add_subplot(rows, columns, k + 1) for k in range(count)]


def plain(text: str) -> str:
    """A user's text, which matplotlib must not read as a formula."""
    return text.replace("$", r"\$")


def save(axes: list[Any], path: Path) -> None:
    for each in axes:
        if each.get_legend_handles_labels()[0] and not each.get_legend():
            each.legend()
    path.parent.mkdir(parents=True, exist_ok=True)
    axes[0].figure.savefig(path, dpi=110, bbox_inches="tight")
    print(f"Wrote {path}")


def flat_cells(fields: Fields) -> Array:
    """The cells in 2D. In 3D, the faces on the plane of nodes nearest the middle in z."""
    if fields.cells.shape[1] == 4:
        return fields.cells
    z = fields.points[:, 2]
    on_plane = np.abs(z - z[np.argmin(np.abs(z - (z.min() + z.max()) / 2))]) < 1e-6 * np.ptp(z)
    sides = [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 5, 4], [3, 2, 6, 7], [0, 3, 7, 4], [1, 2, 6, 5]]
    faces: Array = fields.cells[:, sides].reshape(-1, 4)
    return np.compress(on_plane[faces].all(axis=1), faces, axis=0)


def draw_field(axes: Any, fields: Fields, name: str, mesh: bool = False,
               limit: Optional[float] = None) -> None:
    """A vector shows as its magnitude. The colours leave out the extreme 1% at each end."""
    values = fields.values[name]
    values = np.linalg.norm(values, axis=1) if values.ndim > 1 else values
    cells = flat_cells(fields)
    x, y = fields.points[:, 0], fields.points[:, 1]
    low, high = np.percentile(values[cells], [1, 99])
    is_signed = low < 0 < high and "pressure" not in name
    high = limit or (max(high, -low) if is_signed else high)
    picture = axes.tripcolor(x, y, np.concatenate([cells[:, :3], cells[:, [0, 2, 3]]]), values,
                             shading="gouraud", cmap="RdBu_r" if is_signed else "viridis",
                             vmin=-high if is_signed else low, vmax=high)
    if mesh:
        axes.add_collection(PolyCollection(fields.points[cells][:, :, :2], facecolors="none",
                                           edgecolors="black", linewidths=0.15))
    axes.set(aspect="equal", xlim=(x.min(), x.max()), ylim=(y.min(), y.max()))
    bar = axes.inset_axes([1.02, 0, 0.025, 1])
    for each in (axes, bar):
        each.grid(False)
    axes.figure.colorbar(picture, cax=bar, label=name)
