#include <vms/parameters/declarations.h>

namespace vms
{
  const std::vector<std::string> &boundary_type_names()
  {
    static const std::vector<std::string> names = {"no slip", "velocity", "traction",
                                                   "outflow", "slip",     "weak no slip"};
    return names;
  }

  const std::vector<Declaration> &declarations()
  {
    const auto &boundary_types = boundary_type_names();
    constexpr bool file_name = true;

    // clang-format off
    static const std::vector<Declaration> all = {
      {"Dimension", "2", "2 or 3."},
      {"Constants", "",
       "Names for use in any expression, such as Re=1000, nu=1/Re. A later file or --set changes "
       "the names that it lists and keeps the others."},

      {"Mesh/Type", "box", "Where the mesh comes from.", {"box", "file", "cylinder", "airfoil"}},
      {"Mesh/Lower corner", "0, 0[, 0]", "Of the box, or of the channel around the cylinder."},
      {"Mesh/Upper corner", "1, 1[, 1]", "Of the box, or of the channel around the cylinder."},
      {"Mesh/Cells", "16, 16[, 16]", "Cells of the box in each direction."},
      {"Mesh/Grading", "uniform",
       "Spacing of the box, once or for each direction: uniform, cosine, or tanh and a strength, "
       "such as tanh 2.2."},
      {"Mesh/Periodic", "",
       "Directions whose two boundaries (xmin and xmax, ...) are joined, such as: x, z."},
      {"Mesh/Periodic pairs", "",
       "Other boundaries to join, each a translation of its partner, such as: left, right; top, "
       "bottom."},
      {"Mesh/File", "",
       "For Type = file: Gmsh .msh or .geo, or .inp, .ucd, .unv, .vtk, .vtu, .xda, .dbmesh, "
       ".mphtxt or .dat as deal.II reads them.", {}, file_name},
      {"Mesh/Refinements", "0", "How many times every cell is halved in each direction."},
      {"Mesh/Span", "1",
       "With Dimension = 3, an airfoil or a 2D file is extruded from z = 0 to this length."},
      {"Mesh/Span cells", "4", "Cells along z of an extruded mesh or a 3D cylinder."},
      {"Mesh/Span grading", "uniform", "Spacing of those cells, as in Grading."},
      {"Mesh/Cylinder/Centre", "0.5, 0.5", "x and y of the axis."},
      {"Mesh/Cylinder/Diameter", "0.2", "Of the cylinder."},
      {"Mesh/Cylinder/Cells around", "32",
       "Cells on the circumference, a multiple of 4. All other cell sizes follow it."},
      {"Mesh/Airfoil/NACA", "0012", "Four digits. The chord runs from (0, 0) to (1, 0)."},
      {"Mesh/Airfoil/Angle of attack", "0",
       "In degrees, nose up. The airfoil turns about mid-chord; the stream stays along x."},
      {"Mesh/Airfoil/First cell height", "1e-3", "At the wall, before any refinement."},
      {"Mesh/Airfoil/Surface cells", "64", "Cells on each side of the airfoil."},
      {"Mesh/Airfoil/Wake cells", "32", "Cells from the trailing edge to the outlet."},
      {"Mesh/Airfoil/Normal cells", "48", "Cells from the wall to the far field."},
      {"Mesh/Airfoil/Radius", "1.5", "Of the far-field arc about (0.5, 0)."},
      {"Mesh/Airfoil/Outlet", "3", "x of the outlet."},

      {"Flow/Viscosity", "0.01", "Kinematic viscosity. The density is 1."},
      {"Flow/Body force", "0; 0[; 0]", "f(x, y, z, t)."},
      {"Flow/Bulk velocity", "",
       "If given, a uniform force along x is adjusted each step to hold the volume average of u at "
       "this value. x must be periodic."},
      {"Flow/Initial velocity", "0; 0[; 0]", "u(x, y, z) at t = 0."},
      {"Flow/Initial noise", "0",
       "Amplitude of uniform noise added to each velocity component off the walls. It is seeded by "
       "position, and so the same on any number of ranks."},
      {"Flow/Initial solution", "",
       "Output directory of another run, on any mesh of the same domain. Its last checkpoint "
       "replaces Initial velocity.", {}, file_name},
      {"Flow/Profile table", "",
       "A text table. Any function may then call profile(s), which interpolates it linearly.",
       {}, file_name},
      {"Flow/Profile columns", "1, 2", "The table's columns for s and for the value, from 1."},
      {"Flow/Exact velocity", "", "If given, the L2 error of the velocity is reported."},
      {"Flow/Exact pressure", "",
       "If given, the L2 error of the pressure is reported, up to a constant in a closed domain."},
      {"Flow/Pressure reference point", "",
       "In a closed domain, where p = 0. Left empty, p has zero mean."},

      {"Boundaries/Default", "",
       "Type of every boundary without one of its own. Left empty, such a boundary is an error.",
       boundary_types},
      {"Boundaries/*/Type", "",
       "The condition on the boundary of this name or number. Left empty, Default applies.",
       boundary_types},
      {"Boundaries/*/Value", "",
       "For velocity, u(x, y, z, t); where it meets a no-slip wall, the wall wins. For traction, "
       "-p n + nu (grad u) n. For weak no slip, the wall's velocity. Left empty, zero."},
      {"Boundaries/*/Shape", "mesh",
       "The surface that new nodes are placed on: as the mesh has it, or a round one through the "
       "boundary's vertices.", {"mesh", "circle", "cylinder", "sphere"}},
      {"Boundaries/*/Centre", "", "Of a circle or sphere, or any point on a cylinder's axis."},
      {"Boundaries/*/Axis", "0, 0, 1", "Direction of a cylinder's axis."},

      {"Scheme/Formulation", "oseen",
       "oseen takes one linear solve a step. nonlinear is fully implicit. supg is oseen with the "
       "operator in place of its adjoint.", {"oseen", "nonlinear", "supg"}},
      {"Scheme/Convection form", "0.5",
       "s in (a.grad)u + s (div a)u: 0, 0.5 or 1, or convective, skew-symmetric or divergence."},
      {"Scheme/Extrapolation order", "2",
       "Of the convecting velocity a: 1 or 2. Order 1 settles better on a steady state."},
      {"Scheme/Degree", "1",
       "Of the velocity and pressure elements. Above 2, the textbook assembly is used."},
      {"Scheme/Grad-div metric", "trace",
       "gamma in tau_c = 1/(tau_m gamma): tr G, or the paper's g.g, which on skewed cells depends "
       "on the vertex numbering.", {"trace", "paper"}},
      {"Scheme/Fine scales", "quasi-static",
       "dynamic keeps the fine-scale velocity in time, and so takes the step out of tau.",
       {"quasi-static", "dynamic"}},

      {"Time/Step", "0.01", "The time step; the first one if Courant number is set."},
      {"Time/End", "1", "With a fixed step, round(End/Step) steps are taken."},
      {"Time/Steady tolerance", "0", "Stop when max |du/dt| falls below this."},
      {"Time/Steady", "false", "Solve for the steady state directly."},
      {"Time/Courant number", "0", "Above 0, the step is adapted to this Courant number."},
      {"Time/Largest step", "0", "Upper bound of an adapted step; 0 for End/20."},
      {"Time/Step growth", "1.1", "Largest ratio of an adapted step to the one before, up to 2."},
      {"Time/Wall time limit", "0",
       "Seconds after which the run ends with a checkpoint; 0 for no limit."},

      {"Solver/Assembly", "fast",
       "fast works on SIMD batches of cells without a matrix. textbook builds a Trilinos matrix "
       "with FEValues. They give the same answer.", {"fast", "textbook"}},
      {"Solver/Krylov method", "gmres", "From Belos.", {"gmres", "bicgstab"}},
      {"Solver/Preconditioner", "auto",
       "two-level is block ILU Schwarz with an ML pressure level, ilu is Ifpack's additive Schwarz, "
       "and direct is a kept LU factorisation. auto changes between two-level and direct.",
       {"auto", "two-level", "ilu", "direct"}},
      {"Solver/Tolerance", "1e-6",
       "On the residual, scaled to a velocity, relative to the solution. It also bounds Newton's "
       "iteration."},
      {"Solver/Maximum iterations", "2000", "Of one linear solve."},
      {"Solver/Maximum Newton iterations", "25",
       "Of one time step. A steady solve may take 20 times as many."},
      {"Solver/Overlap", "1", "Layers of nodes that the subdomains of ilu share."},

      {"Refinement/Interval", "0", "Steps between adaptations of the mesh; 0 for none."},
      {"Refinement/Cycles", "0", "For a steady flow, how many times to adapt and solve again."},
      {"Refinement/Indicator", "fine scales",
       "The L2 norm of the fine-scale velocity on a cell, or Kelly's jumps of the velocity "
       "gradient.", {"fine scales", "kelly"}},
      {"Refinement/Refine fraction", "0.2", "Share of the cells refined in one adaptation."},
      {"Refinement/Coarsen fraction", "0.05", "Share of the cells coarsened in one adaptation."},
      {"Refinement/Cell budget", "100000", "Adaptation keeps the mesh below this many cells."},
      {"Refinement/Minimum level", "0",
       "Level 0 is the mesh after Mesh/Refinements. Adaptation coarsens no further than this."},
      {"Refinement/Maximum level", "4", "Adaptation refines no further than this."},
      {"Refinement/Region", "",
       "The least level of a cell as a function of x, y and z, such as if(x < 1, 2, 0)."},
      {"Refinement/Boundaries", "", "Cells at these boundaries are refined at the start."},
      {"Refinement/Boundary level", "1", "The least level of those cells."},

      {"Output/Directory", "output",
       "Earlier results there are moved to a subdirectory, never overwritten.", {}, file_name},
      {"Output/Field interval", "0", "In steps; 0 for the last step only; -1 for never."},
      {"Output/Field period", "0",
       "Above 0, fields are also written at multiples of this time. Adapted steps land on them."},
      {"Output/Checkpoint interval", "0", "In steps; 0 for the end only; -1 for never."},
      {"Output/Progress interval", "0",
       "Steps between progress lines; 0 for about one line a second; -1 for none."},
      {"Output/Fine scales", "false", "Add tau_m, tau_c and the fine-scale velocity to the fields."},
      {"Output/Energy budget", "false", "Add the terms of the energy identity to history.csv."},
      {"Output/Probes", "", "Points sampled every step, such as: 0.5, 0.5; 0.25, 0.75."},
      {"Output/Lines", "",
       "Lines sampled at the end, each as its two end points, such as: 0.5, 0, 0.5, 1; 0, 0.5, 1, "
       "0.5."},
      {"Output/Line points", "201", "Equally spaced samples on each line."},
      {"Output/Forces", "", "Boundaries whose force and moment are written every step."},
      {"Output/Surfaces", "", "Boundaries along which Cp and the wall shear are written."},
      {"Output/Reference velocity", "1", "U in the coefficients 2F/(U^2 A) and in St = f L/U."},
      {"Output/Reference length", "1", "L in St and in the moment coefficient."},
      {"Output/Reference area", "", "A. Left empty, L in 2D, and L times the extent in z in 3D."},
      {"Output/Reference pressure", "0", "The pressure at which Cp = 0."},
      {"Output/Moment centre", "0, 0[, 0]", "The point about which moments are taken."},
      {"Output/Average from", "",
       "If given, time averages are taken from this time on. Left empty, there are none, and "
       "forces are summarised over the second half of the run."},
    };
    // clang-format on
    return all;
  }
} // namespace vms
