#include "simulation/checks/data.hpp"

#include "framework/assembly/fine_data.hpp"
#include "framework/assembly/input_range.hpp"
#include "framework/assembly/input_role.hpp"

#include <fmt/format.h>

namespace thermovem {
namespace {

/// The share of a coefficient's integral that the points may miss, cell by cell. A flow through it
/// errs by about as much.
constexpr double tolerated_miss = 0.01;

std::vector<Side> whole_cells(const Discretisation& discretisation, const Physics& physics) {
  std::vector<Side> cells;
  for (const int cell : discretisation.domain().own_cells) {
    if (physics.active[cell] != 0) {
      cells.push_back({cell, Rule::inside});
    }
  }
  return cells;
}

class DataInspector {
public:
  DataInspector(const Equations& equations, std::vector<Side> places)
      : equations_(equations), e_(equations.setup().model.expressions()),
        places_(std::move(places)) {}

  /// For what is only ever sampled. A layer of low values counts as much as one of high values,
  /// if it `is_positive`, as a conductivity is.
  void inspect_sampled(Expression formula, const Value& source, bool is_positive) {
    std::vector<Expression> parts = e_.stateless_parts({&formula, 1});
    if (is_positive && e_.node(formula).stateless) {
      parts.push_back(e_.choose(formula, e_.divide(e_.constant(1), formula), e_.constant(0)));
    }
    for (const Expression part : parts) {
      if (const FineData::Quality quality = quality_of(part); quality.missed > tolerated_miss) {
        warn(source,
             fmt::format("changes within a cell {}, so that the equations miss {:.0f} % of it",
                         equations_.discretisation().describe(quality.place),
                         100 * quality.missed));
      }
    }
  }

  /// Returns the patches on which the load is corrected.
  std::set<int> inspect_load(const Argument& load) {
    std::set<int> corrected;
    for (const auto& [factor, function] : separate_in_space(e_, load.expression)) {
      inspect_sampled(function, load.source, false);
      if (const FineData::Quality quality = quality_of(factor, &corrected);
          quality.error > FineData::tolerated_error) {
        warn(load.source,
             fmt::format("is too fine or too singular to integrate {}, and may be off "
                         "by {:.2g} %",
                         equations_.discretisation().describe(quality.place), 100 * quality.error));
      }
    }
    return corrected;
  }

  void warn(const Value& source, const std::string& what) const {
    equations_.setup().monitor.warn(
        source.key,
        {"unresolved", fmt::format("{} {}. Let the sides of the cells follow its edges, "
                                   "or refine the mesh there.",
                                   source.key, what)});
  }

private:
  FineData::Quality quality_of(Expression part, std::set<int>* corrected = nullptr) {
    if (!may_be_narrow(e_, part)) {
      return {};
    }
    if (!own_) {
      own_.emplace(equations_.discretisation(), places_, 0);
    }
    FineData data(equations_.discretisation(), part, own_->patches, FineData::Fit::moments);
    const FineData::Quality quality = data.quality();
    if (corrected != nullptr && quality.missed > FineData::tolerated_error) {
      data.for_each_change([&](int patch, double, auto) { corrected->insert(patch); });
    }
    return quality;
  }

  const Equations& equations_;
  Expressions& e_;
  std::vector<Side> places_;
  std::optional<OwnPatches> own_;
};

void check_inputs_of(const Equations& equations, const Physics& physics, const BoundaryPart* part) {
  Model& model = equations.setup().model;
  const std::vector<Argument>& arguments = part != nullptr ? part->arguments : physics.arguments;
  DataInspector inspector(
      equations, part != nullptr ? part->sides : whole_cells(equations.discretisation(), physics));
  std::map<int, std::set<int>> corrected;
  for (int i = physics.first_input; i < std::ssize(arguments); ++i) {
    const Argument& input = arguments[i];
    // The entries of a matrix have no key; the mean of its diagonal answers for them.
    if (input.is_own || input.source.key.empty() ||
        !may_be_narrow(model.expressions(), input.expression) ||
        (part != nullptr && input.expression == physics.arguments[i].expression)) {
      continue;
    }
    if (input_role(model, physics, part, i) == InputRole::coefficient) {
      inspector.inspect_sampled(input.expression, input.source,
                                input.declared != nullptr && input.declared->lower_excluded &&
                                    input.declared->lower == 0);
      continue;
    }
    const std::set<int> own = inspector.inspect_load(input);
    // The product of two projections is not that of the product.
    for (const auto& [other, patches] : corrected) {
      std::array shared{std::ranges::find_first_of(own, patches) != own.end() ? 1.0 : 0.0};
      equations.discretisation().team().max(shared);
      if (shared[0] != 0 && inputs_interact(model, physics, part, i, other)) {
        inspector.warn(input.source, "changes within the same cell as " +
                                         arguments[other].source.key + ", which it multiplies");
      }
    }
    corrected[i] = own;
  }
}

} // namespace

void check_data(const Equations& equations) {
  for (const Physics& physics : equations.setup().model.physics()) {
    check_inputs_of(equations, physics, nullptr);
    for (const BoundaryPart& part : physics.boundary) {
      check_inputs_of(equations, physics, &part);
    }
  }
}

void check_initial_data(const Equations& equations, const FieldFormulas& initial) {
  Model& model = equations.setup().model;
  for (const auto& [field, formula] : initial) {
    const Physics& physics = model.physics()[model.fields()[field].physics];
    DataInspector inspector(equations, whole_cells(equations.discretisation(), physics));
    for (const Expression component : formula.components) {
      // A level, such as 293 K, is not what a hot spot should be compared with.
      Expressions& e = model.expressions();
      const Position corner = equations.discretisation().mesh().vertex(0);
      const Expression level = e.substitute(component, [&](Variable leaf) {
        return leaf.is_uniform()
                   ? e.variable(leaf)
                   : e.constant(leaf.kind == Variable::Kind::position ? corner[leaf.component] : 0);
      });
      inspector.inspect_sampled(e.subtract(component, level), formula.source, false);
    }
  }
}

} // namespace thermovem
