#include "framework/assembly/assembler.hpp"

#include "framework/assembly/conservation.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <unordered_map>

namespace thermovem {
namespace {

/// Calls visit(patch, its columns of the results) for each patch of the batch.
template <class Visit> void for_each_patch(const PatchBatch& batch, View results, Visit visit) {
  int first = 0;
  for (const Patch& patch : batch.patches) {
    visit(patch, results.column_range(first, patch.rule->size()));
    first += patch.rule->size();
  }
}

std::vector<PatchBatch> rims_of(std::vector<PatchBatch> batches,
                                const Discretisation& discretisation) {
  for (PatchBatch& batch : batches) {
    batch.points = 0;
    for (const Patch& inside : std::exchange(batch.patches, {})) {
      for (const Rule& rim : discretisation.shape(inside.cell).rims) {
        batch.patches.push_back({inside.cell, &rim});
        batch.points += rim.size();
      }
    }
  }
  return batches;
}

} // namespace

Assembler::Assembler(const Discretisation& discretisation,
                     std::vector<std::vector<ExtraTerm>> extras)
    : discretisation_(discretisation), batches_(discretisation),
      terms_(discretisation.threads(), CellTerms(discretisation)),
      locals_(discretisation.threads(), LocalState(discretisation)) {
  const std::vector<Physics>& all = discretisation.model().physics();
  forms_ = std::vector<Forms>(all.size());
  for (int physics = 0; physics < std::ssize(all); ++physics) {
    const ConservingTerms conserving = conserving_terms(discretisation.model(), all[physics]);
    std::ranges::copy(conserving.inside, std::back_inserter(extras[physics]));
    if (!conserving.rim.empty() && rims_.empty()) {
      rims_ = rims_of(batches_.all(), discretisation);
    }
    for (int zone = 0; zone < batches_.zone_count(); ++zone) {
      std::optional<Form>& form = forms_[physics].by_zone.emplace_back();
      std::optional<Form>& rim = forms_[physics].rim_by_zone.emplace_back();
      if (all[physics].active[batches_.example_cell(zone)] == 0) {
        continue;
      }
      form.emplace(discretisation, physics, all[physics].arguments, extras[physics], batches_.all(),
                   zone);
      if (!conserving.rim.empty()) {
        rim.emplace(discretisation, physics, std::vector<Argument>(), conserving.rim, rims_, zone);
      }
    }
  }
}

std::deque<Assembler::Boundary>& Assembler::boundaries(int physics, bool fixed) {
  auto& known = forms_[physics].boundaries[fixed ? 1 : 0];
  if (known) {
    return *known;
  }
  known.emplace();
  const Domain& domain = discretisation_.domain();
  const Physics& equations = discretisation_.model().physics()[physics];
  for (const BoundaryPart& part : equations.boundary) {
    if (fixed != std::ranges::all_of(part.conditions, [](const Condition& condition) {
          return condition.kind == Condition::Kind::fixed;
        })) {
      continue;
    }
    std::map<int, Boundary*> by_zone;
    for (const auto [cell, side] : part.sides) {
      if (domain.owns[cell] == 0) {
        continue;
      }
      Boundary*& boundary = by_zone[batches_.zone_of(cell)];
      boundary = boundary != nullptr ? boundary : &known->emplace_back();
      Rule& rule = boundary->rules.emplace_back();
      const Shape& shape = discretisation_.shape(cell);
      discretisation_.method().make_rule(shape.outline, side, 0, rule);
      discretisation_.method().tabulate(shape, discretisation_.has_derivatives(), rule);
      add_patch(boundary->batches, batches_.zone_of(cell), {cell, &rule});
    }
    for (const auto& [zone, boundary] : by_zone) {
      boundary->form.emplace(discretisation_, physics, part.arguments, std::vector<ExtraTerm>(),
                             boundary->batches, zone);
    }
  }
  return *known;
}

void Assembler::for_each_boundary_patch(const Pass& pass, const PatchVisitor& visit) {
  const auto visit_all = [&](std::deque<Boundary>& parts) {
    for (Boundary& boundary : parts) {
      Form& form = *boundary.form;
      form.prepare(pass.mode, pass.trial, pass.state);
      for (int batch = 0; batch < std::ssize(boundary.batches); ++batch) {
        locals_[0].start(pass.state, pass.variation);
        for_each_patch(boundary.batches[batch], form.evaluate(batch, locals_[0], 0),
                       [&](const Patch& patch, View results) { visit(form, patch, results); });
      }
    }
  };
  for (const int physics : pass.physics) {
    visit_all(boundaries(physics, false));
    if (!pass.cells.empty()) {
      visit_all(boundaries(physics, true));
    }
  }
}

void Assembler::prepare_cells(const Pass& pass) {
  for (const int physics : pass.physics) {
    for (auto* forms : {&forms_[physics].by_zone, &forms_[physics].rim_by_zone}) {
      for (std::optional<Form>& form : *forms) {
        if (form) {
          form->prepare(pass.mode, pass.trial, pass.state);
        }
      }
    }
  }
}

void Assembler::assemble_patches(
    const Pass& pass, std::span<double> result,
    const std::function<void(const Form&, const Patch&, View, int thread)>& add) {
  std::ranges::fill(result, 0);
  const auto selected = [&](const Patch& patch) {
    return pass.cells.empty() || pass.cells[patch.cell] != 0;
  };
  const auto add_patch = [&](const Form& form, const Patch& patch, View results, int thread) {
    if (selected(patch)) {
      add(form, patch, results, thread);
    }
  };
  const auto add_batch = [&](int index, int thread) {
    const PatchBatch& batch = batches_.all()[index];
    if (std::ranges::none_of(batch.patches, selected)) {
      return;
    }
    locals_[thread].start(pass.state, pass.variation);
    for (const int physics : pass.physics) {
      if (std::optional<Form>& form = forms_[physics].by_zone[batch.zone]) {
        const View results = form->evaluate(index, locals_[thread], thread);
        for_each_patch(batch, results,
                       [&](const Patch& patch, View own) { add_patch(*form, patch, own, thread); });
      }
      if (std::optional<Form>& rim = forms_[physics].rim_by_zone[batch.zone]) {
        for_each_patch(rims_[index], rim->evaluate(index, locals_[thread], thread),
                       [&](const Patch& patch, View own) { add_patch(*rim, patch, own, thread); });
      }
    }
  };
  discretisation_.team().together([&] {
    prepare_cells(pass);
    batches_.for_each(add_batch);
    for_each_boundary_patch(pass, [&](const Form& form, const Patch& patch, View results) {
      add_patch(form, patch, results, 0);
    });
  });
  discretisation_.sum(result);
}

void Assembler::assemble_vector(const Pass& pass, std::span<double> result) {
  assemble_patches(pass, result,
                   [&](const Form& form, const Patch& patch, View results, int thread) {
                     if (patch.rule->side == Rule::rim) {
                       terms_[thread].add_rim_vector(form.physics(), patch, results,
                                                     !pass.variation.empty(), result);
                     } else {
                       terms_[thread].add_vector(form.physics(), patch, results, pass.state,
                                                 locals_[thread], result);
                     }
                   });
}

void Assembler::residual(std::span<const int> physics, const State& state,
                         std::span<double> result) {
  State relative = state;
  relative.counts_from_level = true;
  assemble_vector({physics, Form::Mode::residual, {}, relative, {}, {}}, result);
}

void Assembler::reactions(int physics, const State& state, std::span<const char> cells,
                          std::span<double> result) {
  assemble_vector({{&physics, 1}, Form::Mode::residual, {}, state, {}, cells}, result);
}

Matrix Assembler::loads(int field, const State& state, std::span<const Side> sides,
                        const Lever& lever) {
  const Field& loaded = discretisation_.field(field);
  std::map<Side, int> rows;
  std::vector<char> cells(discretisation_.mesh().cell_count());
  for (const Side side : sides) {
    rows.emplace(side, rows.size());
    cells[side.cell] = 1;
  }
  Matrix loads(static_cast<int>(sides.size()), loaded.components);
  const auto add_side = [&](const Form&, const Patch& patch, View results) {
    const auto row = rows.find({patch.cell, patch.rule->side});
    for (int c = 0; row != rows.end() && c < loaded.components; ++c) {
      for (int q = 0; q < results.columns; ++q) {
        const Position position =
            discretisation_.geometry().origin(patch.cell) + patch.rule->points[q];
        loads[row->second][c] -=
            (lever ? lever(position, c) : 1) *
            (results[source_row(loaded, c)][q] + results[correction_row(loaded, c)][q]);
      }
    }
  };
  discretisation_.team().together([&] {
    for_each_boundary_patch({{&loaded.physics, 1}, Form::Mode::residual, {}, state, {}, cells},
                            add_side);
  });
  discretisation_.team().sum({loads.data, sides.size() * loaded.components});
  return loads;
}

double Assembler::integral(int field, Expression integrand, const State& state) {
  if (discretisation_.model().expressions().constant_value(integrand) == 0) {
    return 0;
  }
  const int physics = discretisation_.field(field).physics;
  const int row = source_row(discretisation_.field(field), 0);
  std::vector<double> sums(batches_.all().size());
  discretisation_.team().together([&] {
    std::map<int, Form> forms;
    for (int zone = 0; zone < batches_.zone_count(); ++zone) {
      if (forms_[physics].by_zone[zone]) {
        forms
            .try_emplace(zone, discretisation_, physics, std::vector<Argument>(),
                         std::vector<ExtraTerm>{{row, integrand}}, batches_.all(), zone)
            .first->second.prepare(Form::Mode::residual, {}, state);
      }
    }
    batches_.for_each([&](int batch, int thread) {
      if (const auto form = forms.find(batches_.all()[batch].zone); form != forms.end()) {
        locals_[thread].start(state, {});
        const View results = form->second.evaluate(batch, locals_[thread], thread);
        sums[batch] = std::reduce(results[row], results[row] + results.columns);
      }
    });
  });
  std::array total{std::reduce(sums.begin(), sums.end())};
  discretisation_.team().sum(total);
  return total[0];
}

void Assembler::derivative(std::span<const int> physics, const Trial& trial, const State& state,
                           std::span<const double> variation, std::span<double> result) {
  assemble_vector({physics, Form::Mode::variation, trial, state, variation, {}}, result);
}

void Assembler::jacobian(std::span<const int> physics, const Trial& trial, const State& state,
                         Receiver& receiver) {
  const Pass pass{physics, Form::Mode::jacobian, trial, state, {}, {}};
  std::unordered_map<int, Matrix> from_boundary;
  const auto add_side = [&](const Form& form, const Patch& patch, View results) {
    const int base = form.physics().result_count;
    bool varies = false;
    for (int row = base; row < results.rows; ++row) {
      varies = varies || !is_zero(results[row], results.columns);
    }
    if (varies) {
      const CellSpace& space = receiver.space(patch.cell, 0);
      Matrix& matrix = from_boundary.try_emplace(patch.cell, space.size, space.size).first->second;
      terms_[0].project(patch.cell, space);
      terms_[0].add_matrix(form, patch, results, state, space, matrix);
    }
  };

  std::vector<Matrix> matrices(terms_.size());
  struct Evaluated {
    const Form* form;
    std::span<const Patch> patches; ///< Those that are still to come.
    View results;                   ///< Of those.
  };
  std::vector<std::vector<Evaluated>> evaluated(terms_.size());
  const auto add_batch = [&](int index, int thread) {
    const PatchBatch& batch = batches_.all()[index];
    evaluated[thread].clear();
    locals_[thread].start(state, {});
    for (const int member : physics) {
      if (std::optional<Form>& form = forms_[member].by_zone[batch.zone]) {
        evaluated[thread].push_back(
            {&*form, batch.patches, form->evaluate(index, locals_[thread], thread)});
      }
      if (std::optional<Form>& rim = forms_[member].rim_by_zone[batch.zone]) {
        evaluated[thread].push_back(
            {&*rim, rims_[index].patches, rim->evaluate(index, locals_[thread], thread)});
      }
    }
    for (std::size_t i = 0; i < batch.patches.size() && !evaluated[thread].empty(); ++i) {
      const int cell = batch.patches[i].cell;
      const CellSpace& space = receiver.space(cell, thread);
      Matrix& matrix = matrices[thread];
      matrix.reset(space.size, space.size);
      if (const auto sides = from_boundary.find(cell); sides != from_boundary.end()) {
        copy(sides->second, matrix);
      }
      terms_[thread].project(cell, space);
      for (auto& [form, patches, results] : evaluated[thread]) {
        for (; !patches.empty() && patches[0].cell == cell; patches = patches.subspan(1)) {
          const int points = patches[0].rule->size();
          terms_[thread].add_matrix(*form, patches[0], results.column_range(0, points), state,
                                    space, matrix);
          results = results.column_range(points, results.columns - points);
        }
      }
      receiver.receive(cell, matrix, thread);
    }
  };
  discretisation_.team().together([&] {
    for_each_boundary_patch(pass, add_side);
    prepare_cells(pass);
    batches_.for_each(add_batch);
  });
}

} // namespace thermovem
