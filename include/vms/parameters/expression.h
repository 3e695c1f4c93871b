#pragma once

#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace vms
{
  class Table;

  /// The range of s over which one function has called profile(s) on this rank.
  struct TableUse
  {
    std::shared_ptr<const Table> table;
    std::string origin;
    double lowest = HUGE_VAL, highest = -HUGE_VAL;
    bool depends_on_time = false, depends_on_space = false;
  };

  using TableUses = std::vector<std::shared_ptr<TableUse>>;

  /// What a user's expression may refer to, beside pi and the usual functions.
  struct Symbols
  {
    std::map<std::string, double> constants;
    std::shared_ptr<const Table> profile; ///< Behind the function profile().
    std::shared_ptr<TableUses> table_uses = std::make_shared<TableUses>();
    unsigned int dim = 3;
    std::vector<std::string> scalars = {}; ///< No expression may use them, but users try.
    bool has_shear_rate = false;           ///< A viscosity may use it.
  };

  /// The value of a constant expression. Messages start with @p origin.
  double evaluate(const std::string &text, const Symbols &symbols, const std::string &origin);

  /// The names that @p text uses and @p symbols does not define.
  std::vector<std::string> unknown_names(const std::string &text, const Symbols &symbols,
                                         const std::string &origin);

  /// A user's function of x, y, z and t with up to three components. It uses muParser directly:
  /// dealii::FunctionParser prints on every rank, and cannot tell whether t occurs.
  class Function
  {
  public:
    using Values = std::array<double, 3>;

    /// The function that was not given. It evaluates to zero.
    Function() = default;

    Function(const std::vector<std::string> &components, const Symbols &symbols,
             std::string origin);

    bool given() const { return compiled != nullptr; }
    bool depends_on_time() const { return uses_time; }
    bool depends_on_space() const { return uses_space; }
    bool depends_on_shear_rate() const { return uses_shear_rate; }

    /// Raises a ComputationError on this rank if a value is not finite: see collectively().
    Values evaluate(const double *x, unsigned int dim, double t) const;

    /// For looking ahead in time: a value that is not finite is no error, and a table is not
    /// taken to have been used.
    Values preview(const double *x, unsigned int dim, double t, double shear_rate = 0) const;

    /// The first components at a dealii::Point, as a tensor of its size.
    template <typename Point>
    auto operator()(const Point &x, const double t) const
    {
      const Values values = evaluate(x.begin_raw(), Point::dimension, t);
      decltype(Point() - x) result;
      for (unsigned int d = 0; d < Point::dimension; ++d)
        result[d] = values[d];
      return result;
    }

    std::string origin;

  private:
    struct Compiled;
    std::shared_ptr<Compiled> compiled;
    bool uses_time = false;
    bool uses_space = false;
    bool uses_shear_rate = false;
  };
} // namespace vms
