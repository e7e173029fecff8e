#include "framework/assembly/discretisation.hpp"

#include "framework/assembly/input_range.hpp"
#include "framework/support/memory.hpp"
#include "framework/support/parallel.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

namespace thermovem {

std::vector<Variable> variables_of(Model& model, const Physics& physics) {
  std::vector<Expression> expressions;
  const auto collect = [&](const std::vector<Argument>& arguments) {
    for (const Argument& argument : arguments) {
      expressions.push_back(argument.expression);
    }
  };
  collect(physics.arguments);
  for (const BoundaryPart& part : physics.boundary) {
    collect(part.arguments);
  }
  return model.expressions().variables(expressions);
}

Discretisation::Discretisation(const Domain& domain, Model& model, const Method& method)
    : domain_(domain), model_(model), method_(method), geometry_(domain.mesh, method.arc_nodes()),
      order_(method.order()) {
  // Below this, waking a thread costs more than it saves.
  constexpr double work_for_a_thread = 1200;
  constexpr double polygons_per_polyhedron = 10;
  const double work = static_cast<double>(domain.own_cells.size()) * order_ * order_ *
                      (dimension() == 3 ? polygons_per_polyhedron * order_ : 1);
  threads_ = static_cast<int>(std::clamp(work / work_for_a_thread, 1.0, 1.0 * domain.threads));
  make_spaces();
  team().together([&] { make_shapes(); });
}

std::string Discretisation::describe(Position position) const {
  return describe_place(position, dimension());
}

double Discretisation::uniform(Variable variable, const State& state) const {
  return variable.kind == Variable::Kind::rate_factor ? state.rate_factor
                                                      : model_.uniform(variable);
}

bool Discretisation::needs_derivatives(Variable variable) const {
  // The first derivative of a virtual field has a projection of its own.
  return variable.is_state() &&
         axes_of(variable.derivative)[space(variable.index).layout().gradient_count > 0 ? 1 : 0] >=
             0;
}

void Discretisation::spread(std::span<double> vector) const {
  for (const Space* space : state_spaces_) {
    space->spread(vector);
  }
}

void Discretisation::sum(std::span<double> vector) const {
  for (const Space* space : state_spaces_) {
    space->halo().sum(space->part(vector));
  }
}

double Discretisation::dot(std::span<const double> a, std::span<const double> b) const {
  return total([&](int dof) { return a[dof] * b[dof]; });
}

std::int64_t Discretisation::whole_size() const {
  std::int64_t size = 0;
  for (const Space* space : state_spaces_) {
    size += space->whole_size();
  }
  return size;
}

void Discretisation::for_each_place(
    const std::function<void(int, std::int64_t, bool)>& visit) const {
  std::int64_t first = 0;
  for (const Space* space : state_spaces_) {
    for (int i = 0; i < space->halo().size(); ++i) {
      visit(space->dofs().first() + i, first + space->halo().key(i), space->halo().owns(i));
    }
    first += space->whole_size();
  }
}

void Discretisation::make_spaces() {
  spaces_.resize(model_.fields().size());
  for (const bool derived : {false, true}) {
    size_ = extended_size_;
    for (int index = 0; index < std::ssize(spaces_); ++index) {
      if ((field(index).role == Field::Role::derived) == derived) {
        spaces_[index] = method_.make_space(*this, index, extended_size_);
        extended_size_ = dofs(index).end();
        if (!derived) {
          state_spaces_.push_back(spaces_[index].get());
        }
      }
    }
  }
}

void Discretisation::make_shapes() {
  for (const Physics& physics : model_.physics()) {
    for (const Variable variable : variables_of(model_, physics)) {
      derivatives_ = derivatives_ || needs_derivatives(variable);
    }
  }
  const bool rim = std::ranges::any_of(model_.fields(), [](auto& of) { return of.mean_row >= 0; });
  std::unordered_map<std::string, int> known;
  std::vector<std::pair<int, Method::Needs>> examples;
  shape_of_.assign(mesh().cell_count(), -1);
  std::vector<char> is_sampled = domain_.owns;
  for (const Field& of : model_.fields()) {
    for (const BoundarySide& boundary : of.boundary) {
      if (boundary.condition->kind == Condition::Kind::fixed) {
        is_sampled[boundary.side.cell] = 1;
      }
    }
  }
  for (const int cell : domain_.held_cells) {
    if (is_sampled[cell] == 0) {
      continue;
    }
    const auto [found, is_new] =
        known.try_emplace(geometry().congruence_key(cell), examples.size());
    if (is_new) {
      examples.emplace_back(cell, Method::Needs{{}, derivatives_, rim});
    }
    shape_of_[cell] = found->second;
    for (const std::unique_ptr<Space>& space : spaces_) {
      if (space->layout().element >= 0 && space->dofs().has_cell(cell)) {
        examples[found->second].second.elements.set(space->layout().element);
      }
    }
  }
  double bytes = 0;
  for (const auto& [cell, needs] : examples) {
    const auto count = [](std::span<const int> list) { return static_cast<int>(list.size()); };
    bytes += method_.shape_bytes({count(mesh().vertices_of(cell)), count(mesh().edges_of(cell)),
                                  dimension() == 3 ? count(mesh().facets_of(cell)) : 0},
                                 needs);
  }
  require_memory(bytes, fmt::format("storing the projections of {} cells", examples.size()));
  shapes_.resize(examples.size());
  parallel_for(static_cast<int>(examples.size()), threads_, [&](int index, int) {
    const auto [cell, needs] = examples[index];
    try {
      shapes_[index] = method_.make_shape(geometry().outline(cell), needs);
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("the cell {} {}", describe(geometry().centre(cell)), error.what()));
    }
  });
}

} // namespace thermovem
