"""Small Gmsh scripts, and a flow to put through them, for the tests of meshes."""

from program import wall

OCC = 'SetFactory("OpenCASCADE");\n'
QUADS = "Transfinite Surface{:}; Recombine Surface{:};\n"
CHECK = ["--check"]

# Degree 2 holds this parabola, which peaks at y = 1/2 with u = 1.
THROUGH = {**wall("xmin", "velocity", "4*y*(1 - y); 0"), **wall("xmax", "outflow")}


def attempt(run, mesh, settings={}, ranks=1, flags=(), **options):
    """A steady flow between no-slip walls. The mesh is a path, or the text of a .geo file."""
    path = run.write("shape.geo", mesh + "\n") if isinstance(mesh, str) else mesh
    base = {"Mesh/Type": "file", "Mesh/File": path, "Flow/Viscosity": 1, "Time/Steady": "true",
            "Boundaries/Default": "no slip", "Scheme/Degree": 2, "Output/Field interval": -1}
    return run.attempt(run.write("case.prm", "# All is set on the command line.\n"),
                       {**base, **settings}, ranks, flags=flags, **options)


def solve(*arguments, **options):
    result = attempt(*arguments, **options)
    assert result.status == 0, result.err
    return result


def reported(result, start):
    """The words of the line of --check that starts so."""
    lines = [line.strip() for line in result.out.splitlines() if line.strip().startswith(start)]
    return lines[0][len(start):].split()


def warnings(result):
    return [line for line in result.err.splitlines() if line.startswith("warning:")]


def curves(name, x0, y0, x1, y1, kind="Curve"):
    """A physical group of all that lies in a rectangle."""
    box = f"{x0} - 1e-3, {y0} - 1e-3, -9, {x1} + 1e-3, {y1} + 1e-3, 9"
    return f'Physical {kind}("{name}") = {kind} In BoundingBox{{{box}}};\n'
