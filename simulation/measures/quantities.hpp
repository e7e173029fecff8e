// The table [quantities]: the numbers that a case asks for.
#pragma once

#include "framework/assembly/physics_terms.hpp"
#include "framework/kernel/mesh/any_locator.hpp"
#include "simulation/measures/snapshot.hpp"

namespace thermovem {

/// A number or a vector's components, from a state. The whole team calls its functions.
struct Measure {
  std::function<std::vector<double>(Snapshot&)> values;
  /// Adds the gradient of the sum of the components, each times its factor.
  std::function<void(Snapshot&, std::span<const double> factors, Gradient&)> add_gradient;
};

/// A quantity that is the flow of a field through some sides: a heat flow or a force.
struct ReportedFlow {
  std::string name;
  int field;
  std::set<Side> sides;
  std::function<double(Position)> lever; ///< About what a unit of flux at a position adds to it.
};

/// What measures are built on.
struct Instruments {
  Equations& equations;
  PhysicsTerms& terms;
  std::function<const AnyLocator&()> locator;
  std::vector<ReportedFlow>& flows; ///< Such measures add themselves.
};

/// `form` is the key that says what is measured, such as "heat_flow".
Measure make_flow_measure(const Instruments& instruments, const Settings& settings,
                          const std::string& form);
Measure make_formula_measure(const Instruments& instruments, const Settings& settings,
                             const std::string& form);
/// The mean over the cells that touch the position. If that has moved only a little from `start`,
/// it keeps the cells that touch there, and so changes smoothly.
Measure make_probe(const Instruments& instruments, const Value& formula, Position position,
                   const Value& place, Position start);

/// The same at many positions. One that lies outside the mesh or the formula's fields gets `fill`,
/// if there is one, and is an error if not.
std::vector<double> probe_at(const Instruments& instruments, Snapshot& snapshot,
                             const Value& formula, std::span<const Position> positions,
                             std::optional<double> fill);
/// The position that a key gives as a list of numbers.
Position position_in(const Settings& settings, const std::string& key);
/// The cells of the key `region`, or all.
std::vector<char> region_mask(const Instruments& instruments, const Settings& settings);

class Quantities {
public:
  Quantities(const Value& table, const Instruments& instruments, bool steady);

  /// A quantity that has no value is NaN.
  Named<std::vector<double>> evaluate(Snapshot& snapshot) const;
  /// Refuses the first of evaluate()'s results that is not finite.
  void require_finite(const Named<std::vector<double>>& results) const;

  /// One of the single numbers, as flatten() has them.
  struct Number {
    std::string name, quantity;
  };
  [[nodiscard]] std::vector<Number> numbers() const;
  /// That of one of those numbers, in a steady run. The whole team calls it.
  [[nodiscard]] Gradient gradient(Snapshot& snapshot, int number) const;
  /// The names of the measured quantities that it is, or that its formula leads to.
  [[nodiscard]] std::set<std::string> measures_in(int number) const;

  /// Whether a minimum or a maximum is among them.
  [[nodiscard]] bool has_extremes() const;

  /// The present values of the integrals over time.
  Named<double> integrals;
  /// What each of those integrates, in their order.
  std::vector<double> integrands(Snapshot& snapshot) const;

private:
  struct Entry {
    Value source;
    int components;
    Measure measure{}; ///< Empty for a formula of other quantities, and for an integral over time.
    int integral = -1; ///< Its place in `integrals`.
  };
  class Evaluation;

  void add_time_integral(const Value& entry);

  Model& model_;
  std::vector<Entry> entries_;
};

/// The quantities as single numbers: a vector's are NAME_x, NAME_y and NAME_z.
Named<double> flatten(const Named<std::vector<double>>& quantities);

} // namespace thermovem
