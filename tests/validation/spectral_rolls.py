"""Steady rolls by Fourier and Chebyshev collocation. It shares nothing with step-vms."""

import numpy as np


def nusselt_of_rolls(Ra, Pr, k=3.117, modes=20, degree=28):
    """The unknowns are the stream function and the departure from conduction, in thermal units."""
    y = (1 - np.cos(np.pi * np.arange(degree + 1) / degree)) / 2
    gaps = y[:, None] - y + np.eye(degree + 1)
    weights = gaps.prod(axis=1)
    D = weights[:, None] / weights / gaps
    D -= np.diag(D.sum(axis=1))

    # The stream function is odd in x, and the temperature even.
    x = (np.arange(modes) + 0.5) * np.pi / k / modes
    odd, even = k * np.arange(1, modes + 1), k * np.arange(modes)
    from_odd, from_even = np.linalg.inv(np.sin(np.outer(x, odd))), np.linalg.inv(
        np.cos(np.outer(x, even)))
    Dy, same_y = np.kron(np.eye(modes), D), np.eye(degree + 1)
    Dx_odd = np.kron(odd * np.cos(np.outer(x, odd)) @ from_odd, same_y)
    Dx_even = np.kron(-even * np.sin(np.outer(x, even)) @ from_even, same_y)
    L_odd = np.kron(-odd**2 * np.sin(np.outer(x, odd)) @ from_odd, same_y) + Dy @ Dy
    L_even = np.kron(-even**2 * np.cos(np.outer(x, even)) @ from_even, same_y) + Dy @ Dy

    X, Y = (each.ravel() for each in np.meshgrid(x, y, indexing="ij"))
    row, n = np.tile(np.arange(degree + 1), modes), len(X)
    walls, beside = np.flatnonzero(row % degree == 0), np.flatnonzero(np.isin(row, (1, degree - 1)))
    psi, theta = -50 * np.sin(k * X) * (Y * (1 - Y))**2, 0.2 * np.cos(k * X) * np.sin(np.pi * Y)

    def carried(Dx, field):
        """The derivatives of u . grad field by the field and by psi, with u = (psi_y, -psi_x)."""
        return ((Dy @ psi)[:, None] * Dx - (Dx_odd @ psi)[:, None] * Dy,
                (Dx @ field)[:, None] * Dy - (Dy @ field)[:, None] * Dx_odd)

    for rayleigh in np.repeat(np.geomspace(3000, Ra, 6), 5):
        vortex, by_psi = carried(Dx_odd, L_odd @ psi)
        heat, heat_by_psi = carried(Dx_even, theta)
        A = np.block([[L_odd @ L_odd - (vortex @ L_odd + by_psi) / Pr, -rayleigh * Dx_even],
                      [-Dx_odd - heat_by_psi, L_even - heat]])
        b = -np.concatenate([by_psi @ psi / Pr, heat_by_psi @ psi])
        fixed = np.concatenate([walls, n + walls])
        A[fixed], A[beside], b[fixed], b[beside] = 0, 0, 0, 0
        A[fixed, fixed], A[beside, :n] = 1, Dy[walls]
        scale = np.abs(A).max(axis=1)
        psi, theta = np.split(np.linalg.solve(A / scale[:, None], b / scale), 2)
    return 1 - (Dy @ theta)[row == 0].mean()
