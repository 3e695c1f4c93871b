"""Random combinations of the program's features. agreement.py runs them.

A case is a tiny flow in the duct [0, 2] x [0, 1] x [0, 1], in units of its own in which speeds,
pressures and scalars are about 1. A Frame writes it in other units and at another origin.

To add a feature, write one function under @maybe or @one_of, below those that it depends on. It
gives each value its unit, in the letters of Frame.units.
"""

import itertools
import random
import re

import numpy as np
import surfaces

SIZE = (2, 1, 1)


class Frame:
    """The sizes of a case's own units of length, time, mass and scalar, and where its origin is."""

    def __init__(self, dim, length=1, time=1, mass=1, scalar=1, origin=(0, 0, 0)):
        self.origin = np.array(origin[:dim], float)
        self.length, self.time = length, time
        density, speed = mass / length**3, length / time
        self.units = {"L": length, "T": time, "R": density, "K": scalar, "U": speed,
                      "P": density * speed**2, "A": length**(dim - 1), "V": length**dim}

    def size(self, unit):
        return eval(unit, {}, self.units)

    def point(self, own):
        return self.origin + self.length * np.array(own[:len(self.origin)])

    def formula(self, text):
        own = {name: f"(({name} - ({at}))/{self.length})" for name, at in zip("xyz", self.origin)}
        own = {"z": "0.4", **own, "t": f"(t/{self.time})",
               "shear_rate": f"(shear_rate*{self.time})"}
        return re.sub(r"\b([xyzt]|shear_rate)\b", lambda name: own[name[0]], str(text))


class Case:
    """What a seed draws. An entry is a value, or a function that gives one in a Frame."""

    def __init__(self, seed):
        self.seed, self.features, self.entries, self.files = seed, [], {}, {}
        self.dim = self.degree = self.formulation = self.ranks = None
        self.walls, self.periodic = [], []
        for group, members in GROUPS.items():
            # Each group has its own dice, so that a new one leaves the others' draws alone.
            self.chance = random.Random(f"{seed} {group}")
            possible = [(draw, weight) for draw, weight, only_if in members if only_if(self)]
            if possible and (draw := self.chance.choices(*zip(*possible))[0]):
                self.features.append(draw.__name__)
                draw(self)

    def has(self, *names):
        return any(name in self.features for name in names)

    def between(self, low, high):
        return float(f"{self.chance.uniform(low, high):.3g}")

    def pick(self, *options):
        """One of a feature's variants, which counts as a feature too."""
        option = self.chance.choice(options)
        self.features.append(f"{self.features[-1].partition(':')[0]}: {option}")
        return option

    def in_time(self, text):
        return text if self.has("steady") else f"({text})*(1 + 0.3*sin(3*t))"

    def set(self, name, value, unit=None):
        """A number or a formula; a list holds the components of a function."""
        parts = value[:self.dim] if isinstance(value, list) else [value]
        self.entries[name] = value if unit is None else lambda frame: "; ".join(
            f"{frame.size(unit)}*({frame.formula(part)})" for part in parts)

    def set_points(self, name, *points, dim=None):
        self.entries[name] = lambda frame: "; ".join(
            ", ".join(map(str, frame.point(point)[:dim])) for point in points)

    def set_file(self, name, file, content):
        self.entries[name], self.files[file] = file, content

    def set_boundary(self, name, kind, value=None, unit=None):
        self.set(f"Boundaries/{name}/Type", kind)
        if value is not None:
            self.set(f"Boundaries/{name}/Value", value, unit)

    def write(self, frame, directory):
        """Returns the parameter file."""
        directory.mkdir(parents=True)
        for name, content in self.files.items():
            (directory / name).write_bytes(content(frame))
        lines, sections = [f"# Seed {self.seed}: {', '.join(self.features)}"], {}
        for path, value in self.entries.items():
            *section, name = path.split("/")
            sections.setdefault(tuple(section), []).append(
                f"set {name} = {value(frame) if callable(value) else value}")
        for section, entries in sections.items():
            lines += [f"subsection {name}" for name in section] + entries + ["end"] * len(section)
        (directory / "case.prm").write_text("\n".join(lines) + "\n")
        return directory / "case.prm"


GROUPS = {}


def one_of(group, weight=1, only_if=lambda case: True):
    """A case has one of the group's features, if any is possible."""
    return lambda draw: GROUPS.setdefault(group, []).append((draw, weight, only_if))


def maybe(share, only_if=lambda case: True):
    def add(draw):
        GROUPS[draw.__name__] = [(draw, share, only_if), (None, 1 - share, only_if)]
    return add


def having(*names):
    return lambda case: case.has(*names)


def lacking(*names):
    return lambda case: not case.has(*names)


def gmsh_file(cells, place, simplices=False):
    """A grid whose node (i, j, k) lies at place(node). Groups 1 to 6 are xmin to zmax."""
    dim = len(cells)
    numbers = {node: k for k, node in
               enumerate(itertools.product(*(range(n + 1) for n in cells)), 1)}

    def pieces(n):
        """The types and corners of the elements that fill a cube of n dimensions."""
        if simplices:
            steps = np.eye(n, dtype=int)
            return [((1, 2, 4)[n - 1], np.cumsum([0 * steps[0], *order], axis=0))
                    for order in itertools.permutations(steps)]
        ring = [(0, 0), (1, 0), (1, 1), (0, 1)]
        return [[(1, [(0,), (1,)]), (3, ring), (5, [(*c, z) for z in (0, 1) for c in ring])][n - 1]]

    elements = []
    for cell in itertools.product(*map(range, cells)):
        elements += [(kind, 9, np.add(corners, cell)) for kind, corners in pieces(dim)]
        for axis, side in itertools.product(range(dim), (0, 1)):
            if cell[axis] == side * (cells[axis] - 1):
                elements += [(kind, 1 + 2 * axis + side, np.insert(corners, axis, side, 1) + cell)
                             for kind, corners in pieces(dim - 1)]
    blocks = {
        "PhysicalNames": [f'{dim - 1} {k + 1} "{"xyz"[k // 2]}{("min", "max")[k % 2]}"'
                          for k in range(2 * dim)],
        "Nodes": [" ".join(map(str, [k, *place(node), 0][:4])) for node, k in numbers.items()],
        "Elements": [" ".join(map(str, [k, kind, 2, group, group,
                                        *(numbers[tuple(node)] for node in nodes)]))
                     for k, (kind, group, nodes) in enumerate(elements, 1)]}
    return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
        "\n".join([f"${name}", str(len(lines)), *lines, f"$End{name}\n"])
        for name, lines in blocks.items())


# The scheme


@one_of("dimension", 2)
def plane(case):
    case.dim = case.entries["Dimension"] = 2


@one_of("dimension")
def solid(case):
    case.dim = case.entries["Dimension"] = 3


@one_of("time")
def steady(case):
    case.set("Time/Steady", "true")


def take_seven_steps(case, step):
    case.end = 7 * step
    case.set("Time/Step", step, "T")
    case.set("Time/End", case.end, "T")


@one_of("time", 1.5)
def fixed_step(case):
    take_seven_steps(case, case.between(0.03, 0.12))


@one_of("time")
def adapted_step(case):
    case.end = case.between(0.15, 0.25)
    case.set("Time/Step", case.between(0.01, 0.03), "T")
    case.set("Time/End", case.end, "T")
    case.set("Time/Courant number", case.between(0.4, 1.5))
    case.set("Time/Step growth", case.between(1.1, 1.6))
    # Left to itself the program takes at least twenty steps, which is dear in 3D.
    if case.dim == 3 or case.pick("bounded", "free") == "bounded":
        case.set("Time/Largest step", case.between(0.03, 0.04), "T")


@one_of("formulation")
def formulation(case):
    case.formulation = case.pick("oseen", "nonlinear", "supg", "conservative")
    case.set("Scheme/Formulation", case.formulation)
    case.set("Scheme/Convection form", case.pick(0, 0.5, 1))


@one_of("degree")
def degree(case):
    # Sacado's Jacobian of one cell takes too long above degree 2 in 3D.
    needs_newton = case.has("steady") or case.formulation == "nonlinear"
    higher = [3, 4] if case.dim == 2 else [] if needs_newton else [3]
    case.degree = case.entries["Scheme/Degree"] = case.pick(1, 1, 1, 2, 2, *higher)
    case.cells = {2: [(10, 6), (6, 4), (4, 3), (4, 2)],
                  3: [(6, 4, 3), (3, 2, 2), (2, 2, 2)]}[case.dim][case.degree - 1]


@maybe(0.25, lacking("steady"))
def dynamic_fine_scales(case):
    case.set("Scheme/Fine scales", "dynamic")


@maybe(0.25, lambda case: not case.has("steady") and case.formulation != "nonlinear")
def extrapolation(case):
    if case.has("fixed_step") and case.pick("first order", "fading", "fading") == "fading":
        case.set("Scheme/Fade extrapolation", "true")
        # It fades only above a Courant number of 2.
        take_seven_steps(case, case.between(0.4, 0.6))
    else:
        case.set("Scheme/Extrapolation order", 1)


@maybe(0.15)
def own_tau(case):
    case.set("Scheme/Tau factors", ", ".join(str(case.between(0.5, 2)) for _ in range(3)))
    case.set("Scheme/Grad-div metric", "paper")


@maybe(0.6)
def preconditioner(case):
    case.set("Solver/Preconditioner", case.pick("two-level", "ilu", "direct"))


@maybe(0.25)
def bicgstab(case):
    case.set("Solver/Krylov method", "bicgstab")


# The mesh


def set_corners(case):
    case.set_points("Mesh/Lower corner", (0, 0, 0))
    case.set_points("Mesh/Upper corner", SIZE)


@one_of("mesh", 4)
def box(case):
    set_corners(case)
    cells = case.cells
    if case.dim == 2 and case.degree < 3 and case.pick("as given", "refined") == "refined":
        cells = [n // 2 for n in cells]
        case.set("Mesh/Refinements", 1)
    case.set("Mesh/Cells", ", ".join(map(str, cells)))
    case.set("Mesh/Grading", ", ".join(
        ["uniform", case.pick("uniform", "cosine", "tanh 1.2"), "uniform"][:case.dim]))


def set_bent_duct(case, cells, simplices):
    """No cell is a parallelogram, but the ends are flat and alike, and so are the sides."""
    bulge, skew = case.between(0.05, 0.2), case.between(0.02, 0.08)

    def place(node):
        own = np.divide(node, cells) * SIZE[:case.dim]
        wave = np.sin(np.pi * own[0] / 2)**2
        own[:2] += wave * own[1] * np.array([skew, bulge])
        return own

    case.set("Mesh/Type", "file")
    case.set("Mesh/Scale", 1, "L")
    case.set_file("Mesh/File", "duct.msh", lambda frame: gmsh_file(
        cells, lambda node: frame.point(place(node)) / frame.length, simplices).encode())


@one_of("mesh", 2)
def gmsh_bricks(case):
    set_bent_duct(case, case.cells, False)


@one_of("mesh", 2, lambda case: case.dim + case.degree <= 4)
def gmsh_simplices(case):
    set_bent_duct(case, (4, 3) if case.dim == 2 else (2, 2, 1), True)


@one_of("mesh", 1, lambda case: case.dim + case.degree <= 4)
def cylinder(case):
    set_corners(case)
    case.set("Mesh/Type", "cylinder")
    case.set_points("Mesh/Cylinder/Centre", (0.8, case.between(0.45, 0.55), 0), dim=2)
    case.set("Mesh/Cylinder/Diameter", case.between(0.3, 0.4), "L")
    case.set("Mesh/Cylinder/Cells around", 12 if case.dim + case.degree == 3 else 8)
    if case.dim == 3:
        case.set("Mesh/Span cells", 2)
    case.set_boundary("cylinder", case.pick("no slip", "weak no slip", "slip"))
    case.walls.append("cylinder")


def has_room_for_a_body(case):
    return case.dim + case.degree <= 4 and not case.has("cylinder")


def place_body(case):
    centre = [case.between(0.85, 1.15), case.between(0.47, 0.53), case.between(0.47, 0.53)]
    case.set("Bodies/ball/Scale", 1, "L")
    case.set_points("Bodies/ball/Translation", centre)
    case.set("Bodies/ball/Rotation", ", ".join(
        str(case.between(0, 90)) for _ in range(2 * case.dim - 3)))
    case.set("Bodies/ball/Level", int(case.dim == 2))
    case.walls.append("ball")


@one_of("body", 5)
def no_body(case):
    pass


@one_of("body", 1, has_room_for_a_body)
def placed_level_set(case):
    place_body(case)
    case.set("Bodies/ball/Level set",
             "x^2/1.5 + y^2 - 0.05" if case.dim == 2 else "x^2/1.2 + y^2 + z^2 - 0.08")


@one_of("body", 1, has_room_for_a_body)
def turning_level_set(case):
    x, y = f"(x - {case.between(0.85, 1.15)})", f"(y - {case.between(0.47, 0.53)})"
    case.set("Bodies/ball/Level set", f"{x}^2 + {y}^2 + (z - 0.4)^2 - {0.03 * case.dim}", "L**2")
    case.set("Bodies/ball/Level", int(case.dim == 2))
    case.set_boundary("ball", "velocity", [f"-2*{y}", f"2*{x}", 0], "U")
    case.walls.append("ball")


@one_of("body", 3, lambda case: case.dim == 3 and has_room_for_a_body(case))
def stl_body(case):
    place_body(case)
    case.set_file("Bodies/ball/File", "ball.stl",
                  lambda frame: surfaces.binary(surfaces.sphere(2, 0.31)))


def stays_small_if_refined(case):
    return case.dim == 2 or (case.degree == 1 and not case.has("gmsh_simplices"))


@maybe(0.3, stays_small_if_refined)
def static_refinement(case):
    if case.pick("region", "wall") == "region":
        case.set("Refinement/Region", "x < 0.43 && y < 0.41 && z < 0.45", "1")
    else:
        case.set("Refinement/Boundaries", "ymin")


@maybe(0.3, stays_small_if_refined)
def adaptive_refinement(case):
    if case.has("steady"):
        case.set("Refinement/Cycles", 1)
    else:
        case.set("Refinement/Interval", 3 if case.dim == 2 else 4)
    case.set("Refinement/Maximum level", 1 if case.dim == 3 or "ball" in case.walls else 2)
    case.set("Refinement/Refine fraction", 0.15 if case.dim == 2 else 0.04)
    case.set("Refinement/Coarsen fraction", 0.3)
    if "ball" not in case.walls:
        case.set("Refinement/Indicator", case.pick("fine scales", "kelly"))


@maybe(0.7, lambda case: case.degree == 4 and case.has("box") and not case.has(
    "static_refinement", "adaptive_refinement"))
def idle_rank(case):
    """Its two families of cells leave a third rank with nothing."""
    case.ranks = 3


# The fluid


def draw_viscosity(case):
    """A Reynolds number at which a steady flow is unique, and a marching one is not chaotic."""
    return case.between(0.05, 0.2) if case.has("steady") else case.between(0.005, 0.05)


@one_of("viscosity", 3)
def newtonian(case):
    case.set("Flow/Viscosity", draw_viscosity(case), "L*U")


@one_of("viscosity")
def layered_viscosity(case):
    case.set("Flow/Viscosity", case.in_time(f"{draw_viscosity(case)}*(1 + y^2)"), "L*U")


@one_of("viscosity")
def power_law(case):
    case.set("Flow/Viscosity",
             f"{draw_viscosity(case)}*shear_rate^({case.between(-0.4, 0.2)})", "L*U")


@one_of("viscosity")
def carreau(case):
    case.set("Flow/Viscosity",
             f"{draw_viscosity(case)}*(0.5 + 2*(1 + (2*shear_rate)^2)^(-0.32))", "L*U")


@one_of("density")
def density(case):
    case.set("Flow/Density", case.pick(1, 1.7), "R")


@maybe(0.25)
def rotation(case):
    omega = [case.between(-1, 1) for _ in range(3)]
    case.set("Flow/Rotation", omega if case.dim == 3 else omega[2], "1/T")
    case.set_points("Flow/Rotation centre", (0.7, 0.2, 0.6))


# The boundaries


@one_of("ends", 2)
def closed(case):
    case.set_boundary("xmin", "velocity", [0, case.in_time("4*y*(1 - y)"), 0], "U")
    case.set_boundary("xmax", "no slip")
    if case.pick("zero mean", "reference point") == "reference point":
        case.set_points("Flow/Pressure reference point", (0.21, 0.33, 0.4))


@one_of("ends", 2)
def periodic(case):
    case.periodic.append("x")


@one_of("ends", 2)
def velocity_inlet(case):
    case.set_boundary("xmin", "velocity", [case.in_time("4*y*(1 - y)"), "y*(1 - y)", 0], "U")


@one_of("ends", 2)
def flow_rate(case):
    case.set_boundary("xmin", "flow rate", case.in_time(case.between(0.4, 0.8)), "U*A")
    profile = case.pick("developed", "flat", *([] if case.has("steady") else ["womersley"]))
    case.set("Boundaries/xmin/Profile", profile)
    if profile == "womersley":
        case.set("Boundaries/xmin/Period", "2*pi/3", "T")


@one_of("ends", 1, lacking("steady"))
def flow_rate_table(case):
    case.set_boundary("xmin", "flow rate")
    case.set("Boundaries/xmin/Profile", case.pick("developed", "womersley"))
    case.set_file("Boundaries/xmin/Table", "rate.csv",
                  lambda frame: b"0, 0.4\n0.31, 0.8\n0.9, 0.3\n1.7, 0.4\n")
    case.set("Boundaries/xmin/Table scales",
             lambda frame: f"{frame.time}, {frame.size('U*A')}")


@one_of("ends", 1.5)
def pressure_inlet(case):
    case.set_boundary("xmin", "pressure", case.in_time(case.between(1, 1.5)), "P")


is_open = lacking("closed", "periodic")


@one_of("outlet", 1, is_open)
def outflow(case):
    case.set_boundary("xmax", "outflow")


@one_of("outlet", 1, is_open)
def pressure_outlet(case):
    case.set_boundary("xmax", "pressure", case.in_time("0.2 + 0.1*y"), "P")


@one_of("outlet", 1, is_open)
def traction(case):
    case.set_boundary("xmax", "traction", [case.in_time(0.1), "0.05*y", 0], "P")


@one_of("outlet", 2, is_open)
def windkessel(case):
    case.set_boundary("xmax", "windkessel")
    case.set("Boundaries/xmax/Proximal resistance", case.between(0.2, 2), "P/U/A")
    case.set("Boundaries/xmax/Distal pressure", case.in_time(0.2), "P")
    if case.pick("resistance", "three elements", "three elements") == "three elements":
        case.set("Boundaries/xmax/Distal resistance", case.between(1, 3), "P/U/A")
        case.set("Boundaries/xmax/Capacitance", case.between(0.05, 0.3), "V/P")
        case.set("Boundaries/xmax/Initial pressure", 0.4, "P")


@one_of("floor")
def floor(case):
    case.set_boundary("ymin", case.pick("no slip", "weak no slip", "wall function"))
    case.walls.append("ymin")


@one_of("roof")
def roof(case):
    is_flat = not case.has("gmsh_bricks", "gmsh_simplices")
    # Between two pressures, a flow under a bulging slip roof may have no steady state: see Limits.
    may_slip = is_flat or not (case.has("steady") and case.has("pressure_inlet"))
    kind = case.pick("no slip", "slip" if may_slip else "no slip", "weak no slip", "wall function")
    if kind != "slip" and is_flat and case.pick("resting", "moving") == "moving":
        case.set_boundary("ymax", "velocity" if kind == "no slip" else kind,
                          [case.in_time("0.5*sin(pi*x/2)^2"), 0, 0], "U")
    else:
        case.set_boundary("ymax", kind)
    case.walls.append("ymax")


@one_of("sides", 1, having("solid"))
def sides(case):
    kind = case.pick("periodic", "slip", "no slip", "weak no slip")
    if kind == "periodic":
        case.periodic.append("z")
    else:
        case.set_boundary("zmin", kind)
        case.set_boundary("zmax", kind)


@one_of("joining", 1, lambda case: case.periodic)
def joined(case):
    if case.pick("by direction", "by name") == "by name":
        case.set("Mesh/Periodic pairs", "; ".join(f"{d}min, {d}max" for d in case.periodic))
    else:
        case.set("Mesh/Periodic", ", ".join(case.periodic))


# What stirs the fluid

# It has no symmetry, and repeats with the duct.
SWIRL = ["sin(pi*x + 0.4)*cos(2*y) + 0.2*sin(2*pi*z + 1)", "0.6*cos(pi*x)*sin(3*y)",
         "0.4*sin(pi*x + y)*cos(2*pi*z + 0.3)"]


# A periodic flow needs a force to drive it. An adapted mesh needs one that breaks all symmetry, for
# only rounding could choose between equal error indicators.
@one_of("force", 1, lacking("periodic", "adaptive_refinement"))
def no_force(case):
    pass


@one_of("force", 1, lacking("adaptive_refinement"))
def uniform_force(case):
    case.set("Flow/Body force", [case.in_time(case.between(0.3, 0.6)), -0.4, 0.1], "U/T")


@one_of("force", 2)
def swirling_force(case):
    case.set("Flow/Body force", [case.in_time(f"0.4 + {SWIRL[0]}"), *SWIRL[1:]], "U/T")


@maybe(0.5, lambda case: case.has("periodic") and not case.has("steady"))
def held_flow_rate(case):
    case.set("Flow/Bulk velocity", case.between(0.5, 1), "U")


@one_of("start", 1, lacking("steady"))
def from_rest(case):
    if case.has("power_law"):
        case.pick("where the viscosity has no value")


@one_of("start", 1, lacking("steady"))
def from_motion(case):
    case.set("Flow/Initial velocity",
             [f"y*(1 - y)*({mean} + {part})" for mean, part in zip((3, 0, 0), SWIRL)], "U")
    if case.pick("smooth", "noisy") == "noisy":
        case.set("Flow/Initial noise", 0.1, "U")


@maybe(0.3, having("steady"))
def no_coarse_start(case):
    case.set("Solver/Coarse start", "false")


# Scalars


def set_condition(case, name, boundary, kind):
    path = f"Scalars/{name}/{boundary}"
    case.set(f"{path}/Type", kind)
    shape = case.in_time(f"{case.between(0.2, 1)} + 0.2*sin(pi*x + y)")
    case.set(f"{path}/Value", f"0.1*({shape})" if kind == "flux" else shape,
             "K*U" if kind == "flux" else "K")
    if kind == "transfer":
        case.set(f"{path}/Coefficient", case.between(0.1, 2), "U")


@maybe(0.55)
def heat(case):
    case.set("Scalars/T/Diffusivity", draw_viscosity(case), "L*U")
    if not case.has("steady"):
        case.set("Scalars/T/Initial value", "0.5 + 0.3*y*cos(pi*x)", "K")
    if is_open(case):
        set_condition(case, "T", "xmin", "value")
    set_condition(case, "T", "ymin", case.pick("value", "transfer"))
    for wall in case.walls:
        if wall != "ymin":
            set_condition(case, "T", wall, case.pick("value", "flux", "transfer"))


@maybe(0.5, having("heat"))
def buoyancy(case):
    case.set("Scalars/T/Buoyancy", [0.2, case.between(0.5, 2), 0.1], "U/T/K")
    case.set("Scalars/T/Reference value", 0.5, "K")


@maybe(0.3)
def dye(case):
    case.set("Scalars/dye/Diffusivity", case.between(0.002, 0.01), "L*U")
    case.set("Scalars/dye/Source", case.in_time(case.pick("0.3", "0.5*y*sin(pi*x)^2")), "K/T")
    if not case.has("steady"):
        case.set("Scalars/dye/Initial value", "0.5 + 0.5*tanh(20*(y - 0.5 + 0.2*sin(pi*x)))", "K")
    set_condition(case, "dye", "xmin" if is_open(case) else "ymax", "value")


@maybe(0.5, having("dye"))
def front_capturing(case):
    case.set("Scalars/dye/Capture fronts", "true")


# Outputs


@one_of("probes")
def probes(case):
    case.set_points("Output/Probes", (0.31, 0.52, 0.3), (1.1, 0.93, 0.6), (1.72, 0.2, 0.45))


@maybe(0.3)
def line(case):
    case.set("Output/Lines", lambda frame: ", ".join(
        map(str, [*frame.point((0.1, 0.05, 0.2)), *frame.point((1.9, 0.9, 0.7))])))
    case.set("Output/Line points", 12)


@maybe(0.7)
def forces(case):
    case.set("Output/Forces", ", ".join(case.walls))
    case.set("Output/Reference velocity", 0.9, "U")
    case.set("Output/Reference length", 1.2, "L")
    case.set("Output/Reference area", 1.3, "A")
    case.set_points("Output/Moment centre", (0.6, 0.3, 0.2))


@maybe(0.7)
def fluxes(case):
    case.set("Output/Fluxes", ", ".join(case.walls + ["xmin", "xmax"] * ("x" not in case.periodic)))


@maybe(0.6)
def wall_surfaces(case):
    case.set("Output/Surfaces", ", ".join(case.walls))
    case.set("Output/Reference velocity", 0.9, "U")
    case.set("Output/Reference pressure", 0.1, "P")


@maybe(0.5, lacking("steady"))
def averages(case):
    case.set("Output/Average from", case.between(0.1, 0.4) * case.end, "T")


@maybe(0.3)
def energy_budget(case):
    case.set("Output/Energy budget", "true")


@maybe(0.3)
def fine_scale_fields(case):
    case.set("Output/Fine scales", "true")


@maybe(0.3, lacking("steady"))
def field_period(case):
    case.set("Output/Field period", case.between(0.3, 0.45) * case.end, "T")


@maybe(0.2)
def error_norms(case):
    case.set("Flow/Exact velocity", SWIRL, "U")
    case.set("Flow/Exact pressure", "x*y", "P")
    if case.has("heat"):
        case.set("Scalars/T/Exact value", "y", "K")
