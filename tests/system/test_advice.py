"""Follows the program's and the manual's advice on flows whose answer is known.

The fluid is water in SI units, in a channel of 20 by 10 mm unless a case says otherwise.
"""

from math import cos, exp, log, pi, sqrt

import pytest
from program import BOX, STEADY, wall

H, L, NU, RHO, KAPPA = 0.01, 0.02, 1e-6, 1000, 1.4e-7
U = 0.01  # The mean speed of Poiseuille's flow, which this acceleration drives:
G = 12 * NU * U / H**2
DROP = RHO * G * L
LIFT = 9.81 * 2e-4  # The buoyancy of one kelvin.

CHANNEL = {"Mesh/Upper corner": f"{L}, {H}", "Mesh/Cells": "4, 4", "Scheme/Degree": 2,
           "Flow/Viscosity": NU, "Flow/Density": RHO, "Output/Probes": f"{L / 2}, {H / 2}",
           "Output/Field interval": -1}
PERIODIC = {"Mesh/Periodic": "x"}
DRIVEN = {**PERIODIC, "Flow/Body force": f"{G}; 0"}
PARABOLA = f"6*{U}*y*({H} - y)/{H}^2"
INLET = wall("xmin", "velocity", f"{PARABOLA}; 0")
OUTLET = wall("xmax", "pressure")
HEAT = {"Scalars/T/Diffusivity": KAPPA}
BUOYANT = {**HEAT, "Scalars/T/Buoyancy": f"0; {LIFT}"}


def exactly(value):
    """For what the elements hold exactly: a hundred times the solver's tolerance."""
    return pytest.approx(value, rel=1e-4)


def closely(value):
    """For what the mesh or the step only approaches: the 1% that an engineer asks for."""
    return pytest.approx(value, rel=0.01)


def marching(step, end):
    return {"Time/Steady": "false", "Time/Step": step, "Time/End": end}


def heated(name, kind, value):
    return {f"Scalars/T/{name}/Type": kind, f"Scalars/T/{name}/Value": value}


POISEUILLE = {"probes.u": exactly(1.5 * U)}

# A layer at Ra 5000, with room for two rolls. Clever and Busse (1974) have Nu = 2.11.
WARMER = 5000 * NU * KAPPA / (LIFT * H**3)
LAYER = {**PERIODIC, **BUOYANT, **heated("ymin", "value", 293 + WARMER),
         **heated("ymax", "value", 293), "Scalars/T/Reference value": 293, "Mesh/Cells": "12, 6",
         "Output/Fluxes": "ymax"}
ROLLS = {"fluxes.T_diffusive": closely(2.11 * KAPPA * WARMER * L / H)}

# A standing internal wave in a square with N = 1, which swings at 1/sqrt(2). Its crest is back
# after a period.
WAVE_PERIOD = 2 * pi * sqrt(2)
WAVE = {"Mesh/Upper corner": "1, 1", "Mesh/Cells": "8, 8", "Boundaries/Default": "slip", **HEAT,
        "Scalars/T/Buoyancy": "0; 1", "Output/Probes": "0, 0.5",
        "Scalars/T/Initial value": "y - 0.5 + 1e-3*cos(pi*x)*sin(pi*y)"}

# Faxen's drag on a cylinder that creeps along the middle of a channel, over the viscosity times
# its speed. It fills this share of the width.
SHARE = 0.25
FAXEN = 4 * pi / (-log(SHARE) - 0.9157 + 1.7244 * SHARE**2 - 1.7302 * SHARE**4 + 2.4056 * SHARE**6)

# Stokes's layer on a plate that swings with a period of 10 s.
OMEGA = 2 * pi / 10
DEPTH = sqrt(2 * NU / OMEGA)
PLATE = {**PERIODIC, **wall("ymin", "velocity", f"{U}*sin({OMEGA}*t); 0"), **marching(0.1, 10),
         "Flow/Initial velocity": f"-{U}*exp(-y/{DEPTH})*sin(y/{DEPTH}); 0"}

# Each row: some words of the message, what draws it, the cure, and the right values.
MESSAGES = {
    "closed domain": (
        ["is closed", "net flux"], {**STEADY, **INLET}, OUTLET,
        {**POISEUILLE, "probes.p": exactly(DROP / 2)}),
    "traction as an inlet": (
        ["fluid enters", "pressure"],
        {**STEADY, **wall("xmin", "traction", f"{DROP}; 0"), **OUTLET},
        wall("xmin", "pressure", DROP), POISEUILLE),
    "gravity along an outlet": (
        ["'xmax'", "hydrostatic"],
        {**STEADY, "Dimension": 3, "Mesh/Upper corner": f"{L}, {H}, {H}", "Mesh/Cells": "2, 2, 2",
         "Output/Probes": f"{L / 2}, {H / 2}, {H / 2}", "Flow/Body force": "0; 0; -9.81",
         **wall("zmin", "slip"), **wall("zmax", "slip"),
         **wall("xmin", "velocity", f"{PARABOLA}; 0; 0"), **wall("xmax", "outflow")},
        wall("xmax", "pressure", f"-{RHO}*9.81*z"),
        {**POISEUILLE, "probes.p": exactly(DROP / 2 - RHO * 9.81 * H / 2)}),
    "inlet with few nodes": (
        ["nodes carry"],
        {**STEADY, **wall("xmin", "velocity", f"{U}; 0"), **OUTLET, "Mesh/Cells": "4, 1",
         "Output/Fluxes": "xmax"},
        {**wall("xmin", "flow rate", U * H), "Boundaries/xmin/Profile": "flat"},
        {"fluxes.flow_rate": exactly(U * H)}),
    "opening without nodes": (
        ["on walls", "Degree = 2"],
        {**STEADY, **wall("xmin", "pressure", DROP), **OUTLET, "Mesh/Cells": "4, 1",
         "Scheme/Degree": 1},
        {"Scheme/Degree": 2}, POISEUILLE),
    "porous wall": (
        ["through the wall", "velocity"],
        {**STEADY, **PERIODIC, **wall("ymin", "weak no slip", "0; -2e-4"),
         **wall("ymax", "weak no slip", f"{U}; -2e-4")},
        {**wall("ymin", "velocity"), **wall("ymax", "velocity")},
        {"probes.u": closely(U * (1 - exp(-1)) / (1 - exp(-2)))}),
    "steady bulk velocity": (
        ["Bulk velocity", "Steady tolerance"],
        {**STEADY, **PERIODIC, "Flow/Bulk velocity": U, "Output/Forces": "ymin"},
        {**marching(0.5, 1000), "Time/Steady tolerance": 1e-9},
        {**POISEUILLE, "forces.fx": exactly(DROP * H / 2)}),
    "loose steady tolerance": (
        ["Steady tolerance", "still changing"],
        {**DRIVEN, **marching(0.5, 1000), "Time/Steady tolerance": 1e-3},
        {"Time/Steady tolerance": 1e-8}, POISEUILLE),
    "drag along another axis": (
        ["Drag direction"],
        {**STEADY, **PERIODIC, "Flow/Body force": f"-{G}; 0", "Output/Forces": "ymin",
         "Output/Reference velocity": U, "Output/Reference length": L},
        {"Output/Drag direction": "-1, 0"}, {"forces.cd": exactly(12 * NU / (U * H))}),
    "force faster than the step": (
        ["Body force", "Time/Step"],
        {**PERIODIC, **marching(0.25, 2.25), "Flow/Body force": f"{G}*cos(2*pi*t); 0",
         "Boundaries/Default": "slip"},
        {"Time/Step": 0.005}, {"probes.u": closely(G / (2 * pi))}),
    "too few Newton iterations": (
        ["Newton", "iterations"],
        {"Mesh/Upper corner": "2*pi, 2*pi", "Mesh/Cells": "12, 12", "Mesh/Periodic": "x, y",
         "Flow/Viscosity": 0.1, "Flow/Initial velocity": "1 + sin(x)*cos(y); -cos(x)*sin(y)",
         "Output/Probes": "0, pi/2", **marching(0.05, 0.5), "Scheme/Formulation": "nonlinear",
         "Solver/Maximum Newton iterations": 1},
        {"Solver/Maximum Newton iterations": 10}, {"probes.v": closely(-cos(0.5) * exp(-0.1))}),
    "scalar without a level": (
        ["nothing fixes its level", "transfer"],
        {**STEADY, **HEAT, **heated("ymin", "flux", 100 / (RHO * 4182))},
        {**heated("ymax", "transfer", 293), "Scalars/T/ymax/Coefficient": 50 / (RHO * 4182)},
        {"probes.T": pytest.approx(293 + 100 / 50 + 100 * H / 2 / (KAPPA * RHO * 4182), abs=1e-3)}),
    "scalar without an inlet": (
        ["nothing says how much"],
        {**marching(0.1, 1), **HEAT, **wall("xmin", "velocity", f"{4 * U}; 0"), **OUTLET,
         "Boundaries/Default": "slip", "Flow/Initial velocity": f"{4 * U}; 0",
         "Scalars/T/Source": 1},
        {**heated("xmin", "value", 0), **marching(0.02, 2)},
        {"probes.T": closely(L / 2 / (4 * U))}),
    "steady age without diffusion": (
        ["Diffusivity", "above 0"],
        {**STEADY, **INLET, **OUTLET, "Scalars/T/Source": 1, **heated("xmin", "value", 0),
         "Mesh/Cells": "8, 16"},
        {"Scalars/T/Diffusivity": 2e-9}, {"probes.T": closely(L / 2 / (1.5 * U))}),
    "distant reference value": (
        ["Reference value"],
        {**STEADY, **BUOYANT, "Mesh/Upper corner": f"{H}, {H}", "Mesh/Periodic": "y",
         **heated("xmin", "value", 294), **heated("xmax", "value", 292),
         "Output/Probes": f"{H / 4}, {H / 2}"},
        {"Scalars/T/Reference value": 293}, {"probes.v": closely(LIFT * H**2 / (64 * NU))}),
    "unstable rest, given rolls": (
        ["lighter part below", "Initial value"], {**STEADY, **LAYER},
        {"Scalars/T/Initial value": f"293 + {WARMER}*(1 - y/{H} + sin(pi*y/{H})*cos(pi*x/{H})/3)"},
        ROLLS),
    "unstable rest, marched": (
        ["lighter part below", "march"], {**STEADY, **LAYER},
        {**marching(2, 600), "Scalars/T/Initial value": f"293 + {WARMER}*(1 - y/{H})",
         "Flow/Initial noise": 1e-6}, ROLLS),
    "layering faster than the step": (
        ["stably layered"], {**WAVE, **marching(WAVE_PERIOD / 4, WAVE_PERIOD)},
        {"Time/Step": WAVE_PERIOD / 100}, {"probes.T": closely(1e-3)}),
    "body in millimetres": (
        ["Scale"],
        {**STEADY, **DRIVEN, "Mesh/Upper corner": f"{L}, {2 * H}", "Mesh/Cells": "4, 7",
         "Bodies/lid/Level set": "10 - y"},
        {"Bodies/lid/Scale": 1e-3}, POISEUILLE),
    "moving body": (
        ["moving body", "frame"],
        {**STEADY, "Mesh/Upper corner": f"{4 * H}, {H}", "Mesh/Cells": "32, 8", **OUTLET,
         "Bodies/rod/Level set": f"(x - {2 * H})^2 + (y - {H / 2})^2 - {SHARE * H / 2}^2",
         "Bodies/rod/Level": 2, **wall("rod", "velocity", "-2e-4; 0"), "Output/Forces": "rod"},
        {**wall("rod", "no slip"), "Boundaries/rod/Value": None,
         **wall("xmin", "velocity", "2e-4; 0"), **wall("ymin", "velocity", "2e-4; 0"),
         **wall("ymax", "velocity", "2e-4; 0")},
        {"forces.fx": closely(FAXEN * RHO * NU * 2e-4)}),
    "outflow as an inlet": (
        ["fluid enters", "brakes"],
        {**STEADY, **wall("xmin", "outflow"), **wall("xmax", "pressure", -DROP)},
        wall("xmin", "pressure", 0), POISEUILLE),
    "gravity along a Windkessel": (
        ["windkessel", "gravity out"],
        {**STEADY, **INLET, **wall("xmax", "windkessel"), "Flow/Body force": "0; -9.81",
         "Boundaries/xmax/Proximal resistance": 1e3},
        {"Flow/Body force": None}, {**POISEUILLE, "probes.p": exactly(1e3 * U * H + DROP / 2)}),
    "absolute pressure on a wall": (
        ["Reference pressure", "no closed surface"],
        {**STEADY, **INLET, **wall("xmax", "pressure", 101325), "Output/Forces": "ymax"},
        {"Output/Reference pressure": 101325}, {"forces.cl": exactly(DROP * L / RHO)}),
    "end before the steady state": (
        ["Steady tolerance", "Time/End"],
        {**DRIVEN, **marching(0.5, 10), "Time/Steady tolerance": 1e-8}, {"Time/End": 1000},
        POISEUILLE),
    "rotation faster than the step": (
        ["Time/Step", "Courant number"],
        {"Mesh/Upper corner": "1e6, 1e6", "Mesh/Periodic": "x, y", "Flow/Rotation": 5e-5,
         "Flow/Initial velocity": "0.1; 0", **marching(2e3 * pi, 4e4 * pi)},
        {"Time/Courant number": 0.5}, {"probes.u": closely(0.1)}),
    "cells thicker than a wall's layer": (
        ["thicker than its boundary layer"],
        {**PLATE, "Mesh/Cells": "2, 2", "Scheme/Degree": 1, "Output/Surfaces": "ymin",
         "Output/Average from": 0},
        {"Mesh/Cells": "2, 12", "Scheme/Degree": 2},
        {"surfaces.shear_x": closely(-RHO * NU * U / DEPTH)}),
    "edge of a force in a cell": (
        ["Body force", "edge"],
        {**STEADY, **PERIODIC, "Flow/Body force": f"if(y < {0.4 * H}, {G}, 0); 0"},
        {"Mesh/Cells": "4, 5"}, {"probes.u": exactly(G * (0.4 * H)**2 / (4 * NU))}),
    "thickening fluid": (
        ["shear_rate", "nonlinear"],
        {**DRIVEN, "Flow/Viscosity": f"{NU}*(1e-3 + shear_rate)", "Mesh/Cells": "2, 8",
         **marching(0.5, 100)},
        {"Scheme/Formulation": "nonlinear"},
        {"probes.u": closely(2 / 3 * sqrt(G / NU) * (H / 2)**1.5)}),
    "turning fluid at an opening": (
        ["turns with the frame", "centrifugal"],
        {**STEADY, **OUTLET, "Flow/Rotation": 1},
        wall("xmax", "pressure", f"{RHO}*(x^2 + y^2)/2"),
        {"probes.p": exactly(RHO * (L**2 + H**2) / 8),
         "probes.u": pytest.approx(0, abs=1e-4 * H)}),
}

# Each row: what the manual says to do, and the right values.
RECIPES = {
    "a wall at rest in a turning frame": (
        {**STEADY, "Mesh/Lower corner": f"-{H}, -{H}", "Mesh/Upper corner": f"{H}, {H}",
         "Flow/Rotation": 0.05, "Boundaries/Default": "velocity",
         "Output/Probes": f"{H / 2}, 0", "Flow/Pressure reference point": "0, 0",
         **{f"Boundaries/{side}/Value": "0.05*y; -0.05*x"
            for side in ("xmin", "xmax", "ymin", "ymax")}},
        {"probes.v": exactly(-0.05 * H / 2),
         "probes.p": pytest.approx(0, abs=1e-4 * RHO * (0.05 * H)**2)}),
    "a pressure where the flow turns round": (
        {**marching(0.01, 0.75), "Boundaries/Default": "slip", **OUTLET,
         **wall("xmin", "flow rate", f"{U * H}*sin(2*pi*t)"), "Output/Probes": f"{L}, {H / 2}"},
        {"probes.u": exactly(-U), "probes.p": pytest.approx(0, abs=0.01 * RHO * U**2)}),
    "a Windkessel's initial pressure": (
        {**marching(0.01, 1), **wall("xmin", "flow rate", U * H), **wall("xmax", "windkessel"),
         "Flow/Initial velocity": f"{PARABOLA}; 0", "Boundaries/xmax/Capacitance": 1e-8,
         "Boundaries/xmax/Distal resistance": 1e8, "Boundaries/xmax/Initial pressure": 8000},
        {"probes.p": exactly(1e4 - 2000 * exp(-1))}),
    "a sloping channel with open ends": (
        {**STEADY, "Flow/Body force": f"{G}; -9.81", **wall("xmin", "pressure", f"-{RHO}*9.81*y"),
         **wall("xmax", "pressure", f"-{RHO}*9.81*y")}, POISEUILLE),
}


def given(*layers):
    """Later layers override earlier ones, and None removes an entry."""
    settings = {entry: value for layer in (CHANNEL, *layers) for entry, value in layer.items()}
    return {entry: value for entry, value in settings.items() if value is not None}


def assert_right(result, right):
    assert result.warnings == []
    for quantity, value in right.items():
        table, column = quantity.split(".")
        assert result.table(table)[column][-1] == value, quantity


@pytest.mark.parametrize("words, case, cure, right", MESSAGES.values(), ids=MESSAGES)
def test_the_cure_in_a_message_gives_the_right_answer(run, words, case, cure, right):
    messages = run.attempt(BOX, given(case)).err.splitlines()
    assert any(all(word in message for word in words) for message in messages), messages
    assert_right(run(BOX, given(case, cure)), right)


@pytest.mark.parametrize("case, right", RECIPES.values(), ids=RECIPES)
def test_a_recipe_of_the_manual_gives_the_right_answer(run, case, right):
    assert_right(run(BOX, given(case)), right)
