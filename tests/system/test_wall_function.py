"""The wall function, where its answer is known."""

import numpy as np
import pytest
from program import BOX, DATA, STEADY, TIGHT, wall

CHANNEL = {**TIGHT, "Mesh/Periodic": "x", "Mesh/Upper corner": "1, 2",
           "Boundaries/Default": "wall function", "Output/Surfaces": "ymin",
           "Output/Forces": "ymin"}


def spalding(u_plus):
    z = 0.4 * u_plus
    return u_plus + np.exp(-2.2) * (np.exp(z) - 1 - z - z**2 / 2 - z**3 / 6)


@pytest.mark.parametrize("degree, first_node", [(1, 1), (2, 0.5), (3, 0.27639320)])
@pytest.mark.parametrize("u_plus", [2, 12, 25])
def test_a_plug_flow_feels_the_stress_of_the_law(run, degree, first_node, u_plus):
    u_tau, height, wall_speed = 0.3, 0.5, 5
    nu = height * u_tau / spalding(u_plus)
    surface = run(BOX, {
        **CHANNEL, "Mesh/Cells": "2, 4", "Scheme/Degree": degree, "Flow/Viscosity": nu,
        **wall("ymin", "wall function", f"{wall_speed}; 0"), "Time/Step": 1e-8, "Time/End": 1e-8,
        "Flow/Initial velocity": f"{wall_speed + u_plus * u_tau}; 0"}).table("surfaces")
    assert surface["shear_x"] == pytest.approx(u_tau**2, rel=1e-4)
    assert surface["y_plus"] == pytest.approx(first_node * height * u_tau / nu, rel=1e-4)


def test_it_tends_to_no_slip(run):
    """Poiseuille flow with u_tau = 1. The law knows no pressure gradient, so in the viscous layer
    the fluid slips by h^2 / (2 nu), where the centre's speed is 50."""
    def slip(cells):
        return run(BOX, {**CHANNEL, **STEADY, "Mesh/Cells": f"1, {cells}", "Flow/Viscosity": 0.01,
                         "Flow/Body force": "1; 0", "Output/Probes": "0, 0"}
                   ).table("probes")["u"][0]

    for cells in (256, 1024):
        assert slip(cells) == pytest.approx(50 * (2 / cells)**2, rel=0.1)


def test_on_a_curved_wall_the_shear_makes_the_torque(run):
    def torque(viscosity, refinements, ranks=1):
        result = run(DATA / "annulus.prm", {
            "Boundaries/inner/Type": "wall function", "Boundaries/outer/Type": "wall function",
            "Flow/Viscosity": viscosity, "Mesh/Refinements": refinements,
            "Output/Surfaces": "inner"}, ranks)
        at = result.table("surfaces")
        moment = result.table("forces")["mz"][0]
        assert np.sum((at["x"] * at["shear_y"] - at["y"] * at["shear_x"]) * at["area"]
                      ) == pytest.approx(moment, rel=0.01)
        return moment

    errors = [torque(1, refinements) / (-4 * np.pi * 4 / 3) - 1 for refinements in (0, 1)]
    assert np.log2(errors[0] / errors[1]) == pytest.approx(2, abs=0.3)
    assert torque(1e-3, 0, 2) < 0


def test_the_mean_shear_is_not_that_of_the_mean_flow(run):
    """The stress grows faster than the speed, so a swing adds to its mean."""
    settings = {**CHANNEL, "Mesh/Cells": "2, 4", "Flow/Viscosity": 1e-5, "Time/Step": 0.02,
                "Flow/Initial velocity": "1; 0", "Flow/Body force": "6*cos(2*pi*t); 0",
                "Output/Average from": 0, "Scheme/Formulation": "nonlinear"}
    half = run(BOX, {**settings, "Time/End": 0.5})
    whole = run(BOX, settings, 2, half.directory, ["--resume"])
    assert whole.table("surfaces")["mean_shear_x"] == pytest.approx(
        whole.table("forces")["fx"].mean(), rel=1e-6)
