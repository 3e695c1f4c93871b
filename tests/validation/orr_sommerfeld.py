"""The wave that grows in a laminar channel at Re 10,000, against Orszag's eigenvalue."""

import numpy as np
from cases import BOX, near
from numpy.polynomial import Chebyshev
from published import ORSZAG

RE, SIZE = 1e4, 1e-5


def stream_function(terms=30):
    """Of the least stable even mode at wave number 1, by collocation. It only starts the run."""
    basis = [Chebyshev.basis(2 * k) * Chebyshev([0.5, 0, -0.5])**2 for k in range(terms)]
    y = np.cos((np.arange(terms) + 0.5) * np.pi / (2 * terms))
    f0, f2, f4 = (np.transpose([f.deriv(m)(y) for f in basis]) for m in (0, 2, 4))
    A = (1 - y**2)[:, None] * (f2 - f0) + 2 * f0 - (f4 - 2 * f2 + f0) / (1j * RE)
    speeds, modes = np.linalg.eig(np.linalg.solve(f2 - f0, A))
    # A mode that outruns the flow is the collocation's own.
    least_stable = np.where(abs(speeds) < 1, speeds.imag, -np.inf).argmax()
    mode = sum(c * f for c, f in zip(modes[:, least_stable], basis))
    return mode / mode(0)


def wave(series):
    """The real part of SIZE series(y) exp(i x), as an expression."""
    def part(coefficients):
        return "+".join(f"({SIZE * c:.9e})*cos({k}*acos(y))"
                        for k, c in enumerate(coefficients) if abs(c) > 1e-7)

    return f"cos(x)*(0 + {part(series.coef.real)}) - sin(x)*(0 + {part(series.coef.imag)})"


def check_the_wave(once, settings):
    """The growth is the small difference of what the shear feeds in and viscosity takes. It falls
    to zero between this Re and 5772, so 2% of it is what about 2% in the viscosity would do."""
    psi = stream_function()
    probes = once(BOX, {
        "Mesh/Lower corner": "0, -1", "Mesh/Upper corner": "2*pi, 1", "Mesh/Periodic": "x",
        "Mesh/Grading": "uniform, tanh 1.5", "Flow/Viscosity": 1 / RE,
        "Flow/Body force": f"{2 / RE}; 0", "Solver/Tolerance": 1e-10,
        "Flow/Initial velocity": f"1 - y^2 + {wave(psi.deriv())}; {wave(-1j * psi)}",
        "Time/Step": 0.025, "Time/End": 12, "Output/Probes": "0, 0; pi/2, 0", **settings
    }).table("probes")
    time, v = probes["time"][::2], probes["v"][::2] - 1j * probes["v"][1::2]
    late = time > 2
    near("growth rate of the wave", np.polyfit(time[late], np.log(abs(v))[late], 1)[0],
         ORSZAG.imag, per_cent=2)
    near("speed of the wave", -np.polyfit(time[late], np.unwrap(np.angle(v))[late], 1)[0],
         ORSZAG.real, per_cent=0.2)
