"""A case of combinations.py must agree with itself in other units, at another origin, in the other
assembly, and resumed on other ranks: in every table and field that it writes."""

import random
import re
import shutil

import numpy as np
from combinations import Case, Frame
from program import TEXTBOOK
from vms_tools.fields import read_fields, read_last_fields
from vms_tools.results import read_table

TOLERANCE = 1e-10
# In the case's own units, a solve leaves an error of about the tolerance in the velocity. Some ten
# steps add theirs up, a pressure holds it over the step, and a gradient over the width of a cell,
# which are both down to 1/30.
BOUND = TOLERANCE * 10 * 30 * 30

SCALAR = "(T|dye)"
# The unit of each column and field, in the letters of Frame.units. A mean has that of its quantity.
UNITS = {
    "1": r"step|probe|line|unknowns|courant|n[xyz]|c[dlmpf]|osi|\w+_plus",
    "T": "time|dt|tau_m", "1/T": "vorticity", "1/T**2": "q_criterion",
    "L": "distance|z", "A": "area", "U*A": "flow_rate", "L*U": "viscosity|tau_c",
    "U": "[uvw]|(bulk_|fine_)?velocity", "U**2": "(reynolds_stress_)?[uvw]{2}",
    "U/T": "driving_force", "U**2*V": "kinetic_energy",
    "U**2*V/T": r"energy_(rate|defect)|\w+_(dissipation|work)|t[12]|cross_terms|transport",
    "V**0.5/T": "divergence_l2", "U*V**0.5": "velocity_error_l2", "P*V**0.5": "pressure_error_l2",
    "P": "p|pressure|shear_[xyz]|wall_shear|tawss",
    "P*A": "f[xyz](_pressure|_viscous)?", "P*V": "m[xyz]",
    "K": f"{SCALAR}(_mean|_min|_max)?", "K**2": f"variance_{SCALAR}",
    "K*V**0.5": f"{SCALAR}_error_l2", "K*U*A": f"{SCALAR}_(diffusive|advective) in fluxes.csv",
    "K*U": f"{SCALAR}_diffusive|turbulent_flux_{SCALAR}(_[xyz])?"}
COSTS = r"wall_seconds|\w+_iterations"


def in_own_units(file, name, values, frame):
    if name in list("xyz")[:len(frame.origin)]:
        return (values - frame.origin["xyz".index(name)]) / frame.length
    name = name.removeprefix("mean_")
    for key in f"{name} in {file}", name:
        for unit, pattern in UNITS.items():
            if re.fullmatch(pattern, key):
                return values / frame.size(unit)
    raise KeyError(f"{file} has {name}. Add its unit to UNITS.")


def results(directory, frame):
    """The columns of each table and field file."""
    files = {path.name: dict(read_table(path)) for path in directory.glob("*.csv")}
    meshes = {path.name: read_fields(path) for path in directory.glob("surface-*vtu")
              if not re.search(r"\.\d+\.vtu", path.name)}
    for file, mesh in {**meshes, "solution.vtu": read_last_fields(directory)}.items():
        files[file.replace(".pvtu", ".vtu")] = {**mesh.values, **dict(zip("xyz", mesh.points.T))}
    for file, columns in files.items():
        columns = files[file] = {
            name: in_own_units(file, name, values.astype(float), frame)
            for name, values in columns.items()
            if name != "boundary" and not re.fullmatch(COSTS, name)}
        # Roots and ratios are compared in forms that stay smooth where a stress vanishes.
        for name in columns:
            if name.endswith(("y_plus", "rms_plus")):
                columns[name] = columns[name]**2
        if "osi" in columns:
            columns["osi"] = columns["osi"] * columns["tawss"]
    return files


def rows_at_same_places(ours, theirs):
    """The ranks decide the order of points, and write those that they share once each."""
    axes = [name for name in ("x", "y", "z", "nx", "ny", "nz") if name in ours]
    a, b = (np.stack([table[name] for name in axes], axis=1) for table in (ours, theirs))
    squares = (a * a).sum(1)[:, None] - 2 * a @ b.T + (b * b).sum(1)
    return (np.concatenate([np.arange(len(a)), squares.argmin(0)]),
            np.concatenate([squares.argmin(1), np.arange(len(b))]))


def differences(found, wanted):
    """The columns that differ, each with its difference over its size, the worst first."""
    if found.keys() != wanted.keys():
        return [(np.inf, f"the files {found.keys() ^ wanted.keys()}")]
    misses = []
    for file, theirs in wanted.items():
        ours, i, j = found[file], slice(None), slice(None)
        if ours.keys() != theirs.keys():
            misses.append((np.inf, f"the columns {ours.keys() ^ theirs.keys()} of {file}"))
            continue
        if file == "surfaces.csv" or file.endswith(".vtu"):
            i, j = rows_at_same_places(ours, theirs)
        for name in theirs:
            a, b = ours[name][i], theirs[name][j]
            if a.shape != b.shape:
                misses.append((np.inf, f"the length of {file}"))
                break
            miss = np.abs(a - b).max() / max(1, np.abs(b).max())
            if not miss <= BOUND:
                misses.append((miss, f"{name} in {file}"))
    return sorted(misses, reverse=True)


def kinds_of_warnings(result):
    """Without their files, and without their numbers."""
    return {re.sub(r"\S*/case\.prm\S*|\S*\.(msh|csv|stl)|[-+]?\d+(\.\d+)?(e[-+]?\d+)?", "", warning)
            for warning in result.warnings}


class Trial:
    """One case, and the runs that are held against its first."""

    def __init__(self, run, seed):
        self.run, self.case, self.chance = run, Case(seed), random.Random(seed)
        self.own = Frame(self.case.dim)
        self.settings = {"Solver/Tolerance": TOLERANCE, "Output/Checkpoint interval": 4}
        self.file = self.case.write(self.own, run.scratch / "own")
        self.first = run(self.file, self.settings, directory=self.file.parent / "output")
        self.wanted = results(self.first.directory, self.own)
        # A fluid at rest would agree with itself whatever the program did.
        assert np.abs(self.wanted["solution.vtu"]["velocity"]).max() > 0.02

    def judge(self, name, result, frame):
        if result.status != 0:
            return [f"{name}: {result.err}"]
        misses = differences(results(result.directory, frame), self.wanted)
        listed = ", ".join(f"{what} by {miss:.2g}" for miss, what in misses[:6])
        return [f"{name}: {listed}; see {result.directory}"] if misses else []

    def changed(self, name, units={}, settings={}):
        frame = Frame(self.case.dim, **units)
        file = self.case.write(frame, self.run.scratch / name.replace(" ", "-"))
        result = self.run.attempt(file, {**self.settings, **settings},
                                  directory=file.parent / "output")
        faults = self.judge(name, result, frame)
        if others := result.status == 0 and (kinds_of_warnings(result) ^
                                             kinds_of_warnings(self.first)):
            faults.append(f"{name}: only one run warns {others}")
        return faults

    def elsewhere(self):
        """All three changes in one run. Only if that differs is each made alone, to name it."""
        def far_from_one(small, large):
            """A constant that has a unit shows only on one side, and only far out."""
            return 10**self.chance.uniform(*self.chance.choice([small, large]))

        length = far_from_one((-5, -3), (1, 3))
        units = {"length": length, "time": far_from_one((-4, -2), (3, 5)),
                 "mass": far_from_one((-3, -1), (2, 4)) * length**3,
                 "scalar": far_from_one((-7, -5), (2, 4))}
        origin = np.array([self.chance.uniform(-100, 100) for _ in range(3)])
        together = self.changed("all changes", {**units, "origin": length * origin}, TEXTBOOK)
        return together and (self.changed("other units", units) +
                             self.changed("other origin", {"origin": origin}) +
                             self.changed("other assembly", settings=TEXTBOOK) or together)

    def resumed(self):
        directory = self.run.scratch / "resumed"
        if self.case.has("steady") or self.chance.random() < 0.25:
            before, after = self.chance.choice([(1, 2), (2, 1), (1, 3)])
            stopped = self.run(self.file, {**self.settings, "Time/Wall time limit": 1e-9}, before,
                               directory)
            assert stopped.summary["status"] == "stopped"
        else:
            # As if the first run had been killed before it wrote its last checkpoint.
            after = self.chance.choice([2, 2, 3])
            shutil.copytree(self.first.directory, directory)
            (directory / "checkpoint-previous.vms").replace(directory / "checkpoint.vms")
        after = self.case.ranks or after
        result = self.run.attempt(self.file, self.settings, after, directory, ["--resume"])
        assert result.status != 0 or result.summary["linear_iterations"] > 0
        return self.judge(f"resumed on {after} ranks", result, self.own)


def assert_agrees_with_itself(run, seed):
    trial = Trial(run, seed)
    faults = trial.elsewhere() + trial.resumed()
    assert not faults, "\n".join([*faults, f"{trial.file}: {', '.join(trial.case.features)}"])
