#include "simulation/jacobian_check.hpp"

#include "framework/assembly/sampler.hpp"
#include "simulation/description.hpp"
#include "solvers/field_norms.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <limits>
#include <random>

namespace thermovem {
namespace {

using Vector = std::vector<double>;

/// The least relative difference, over a few step lengths, between a derivative and the central
/// difference of function(step). Nothing if both are zero. The halo is that of the vectors.
std::optional<double> mismatch(const Halo& halo, const Vector& derivative,
                               const std::function<Vector(double)>& function) {
  std::optional<double> least;
  for (const double step : {1e-2, 1e-4, 1e-6}) {
    Vector difference = function(step);
    const double level = std::sqrt(halo.dot(difference, difference));
    add(-1, function(-step), difference);
    scale(0.5 / step, difference);
    const double size =
        std::sqrt(std::max({halo.dot(difference, difference), halo.dot(derivative, derivative)}));
    add(-1, derivative, difference);
    if (const double round_off = 1e-14 * level / step; !(size <= round_off)) {
      const double error =
          std::max(0.0, std::sqrt(halo.dot(difference, difference)) - round_off) / size;
      least = std::min(least.value_or(1), std::isfinite(size) ? error : 1);
    }
  }
  return least;
}

class Checker {
public:
  explicit Checker(Equations& equations)
      : equations_(equations), model_(equations.setup().model), base_(equations.values) {
    for (int field = 0; field < std::ssize(model_.fields()); ++field) {
      if (model_.fields()[field].role <= Field::Role::multiplier) {
        directions_[field] = random_change(field);
      }
    }
    // A state of rest would hide every term that is a product. The change is as large as ranges
    // allow.
    Vector residual(base_.size());
    for (int shrunk = 0;; ++shrunk) {
      base_ = equations.values;
      for (const auto& [field, unused] : directions_) {
        add(std::pow(0.1, shrunk), random_change(field), base_);
      }
      try {
        equations.assembler().residual(equations.setup().sweep_order, state(base_), residual);
        break;
      } catch (const OutOfRange&) {
        if (shrunk == 8) {
          throw;
        }
        std::ranges::for_each(directions_, [](auto& direction) { scale(0.1, direction.second); });
      }
    }
  }

  void check_law(const std::string& name, Expression law) {
    std::vector<Location> points;
    const AnyMesh& mesh = equations_.discretisation().mesh();
    for (int cell = 0; cell < mesh.cell_count(); cell += 1 + mesh.cell_count() / 200) {
      points.push_back(equations_.discretisation().geometry().middle({cell, 0}));
    }
    std::vector<std::int64_t> cells;
    std::erase_if(points, [&](const Location& point) {
      return equations_.setup().domain.owns[point.cell] == 0;
    });
    std::ranges::transform(points, std::back_inserter(cells), &Location::cell);
    const Halo halo(equations_.discretisation().team(), cells, mesh.cell_count(),
                    std::vector<char>(cells.size(), 1));
    for (const auto& [field, direction] : directions_) {
      const std::array formulas{law, variation_of(model_.expressions(), law, std::array{field})};
      const Sampler sampler(equations_.discretisation(), formulas);
      // Where the law has no value, it is not in use.
      const auto sample = [&, &direction = direction](double step, int which) {
        PointValues values = sampler.at(state(moved(direction, step)), points, direction);
        std::ranges::transform(
            values[0], values[which], values[which].begin(),
            [](double value, double wanted) { return std::isnan(value) ? 0 : wanted; });
        return values[which];
      };
      record("laws." + name, name, field,
             mismatch(halo, sample(0, 1), [&](double step) { return sample(step, 0); }));
    }
  }

  void check_physics(int index) {
    const Physics& physics = model_.physics()[index];
    for (const int test : physics.fields) {
      const DofMap& map = equations_.discretisation().dofs(test);
      Vector result(base_.size());
      const auto rows = [&] { return Vector(&result[map.first()], result.data() + map.end()); };
      for (const auto& [field, direction] : directions_) {
        equations_.assembler().derivative({&index, 1}, {{field}, true}, state(base_), direction,
                                          result);
        record("physics." + physics.name, model_.fields()[test].name, field,
               mismatch(equations_.discretisation().space(test).halo(), rows(),
                        [&, &direction = direction](double step) {
                          equations_.assembler().residual({&index, 1},
                                                          state(moved(direction, step)), result);
                          return rows();
                        }));
      }
    }
  }

  std::vector<JacobianCheck> checks;

private:
  Vector random_change(int field) {
    const DofMap& map = equations_.discretisation().dofs(field);
    const double level = FieldNorms(equations_.discretisation()).absolute(field, equations_.values);
    Vector change(base_.size());
    for (int dof = map.first(); dof < map.end(); ++dof) {
      change[dof] = 0.03 * (level > 0 ? level : 1) * (0x1p-31 * static_cast<double>(random_()) - 1);
    }
    if (model_.fields()[field].role == Field::Role::multiplier) {
      change[map.first()] = 0; // The residual is counted from this; see multiplier_level.
    }
    equations_.discretisation().spread(change);
    return change;
  }

  const Vector& moved(const Vector& direction, double step) {
    moved_ = base_;
    add(step, direction, moved_);
    return moved_;
  }

  /// The rates equal the values, so that the time derivative's terms are checked too.
  static State state(const Vector& values) { return {values, values, 1}; }

  void record(const std::string& component, const std::string& of, int by,
              std::optional<double> error) {
    if (error) {
      checks.push_back(
          {component, "d(" + of + ")/d(" + model_.fields()[by].name + ")", *error, *error < 1e-6});
    }
  }

  Equations& equations_;
  Model& model_;
  std::mt19937 random_;
  Vector base_, moved_;
  std::map<int, Vector> directions_;
};

} // namespace

std::vector<JacobianCheck> check_jacobian(Equations& equations) {
  Checker checker(equations);
  Model& model = equations.setup().model;
  for (const auto& [name, law] : law_calls(model)) {
    checker.check_law(name, law);
  }
  for (int physics = 0; physics < std::ssize(model.physics()); ++physics) {
    checker.check_physics(physics);
  }
  return checker.checks;
}

} // namespace thermovem
