#pragma once

#include <vms/parameters/entry.h>

#include <optional>

namespace vms
{
  class Settings;

  struct Grading
  {
    enum Type
    {
      uniform,
      cosine,
      tanh
    } type = uniform;
    double strength = 0;
  };

  struct RoundShape
  {
    Name boundary;
    Coordinates centre;
    Coordinates axis; ///< Of unit length; zero for a circle or a sphere.
  };

  struct MeshParameters
  {
    enum Type
    {
      box,
      file,
      cylinder,
      airfoil
    } type = box;
    std::string origin; ///< Of the entries that set the size.
    Coordinates lower{}, upper{};
    std::array<unsigned int, 3> cells{};
    std::array<Grading, 3> grading{};
    std::vector<std::array<Name, 2>> periodic;
    std::vector<RoundShape> shapes;
    Name file_name;
    unsigned int refinements = 0;

    struct Span
    {
      double from, to;
      unsigned int cells;
      Grading grading;
    } span{};

    struct Cylinder
    {
      Coordinates centre;
      double diameter;
      unsigned int cells_around;
    } round{};

    struct Airfoil
    {
      double camber, camber_position, thickness;
      double angle; ///< In radians.
      double first_height;
      unsigned int surface_cells, wake_cells, normal_cells;
      double radius, outlet;
    } foil{};
  };

  MeshParameters read_mesh_parameters(const Settings &settings);
} // namespace vms
