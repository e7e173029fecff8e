#include "framework/assembly/stored_parts.hpp"

#include "framework/assembly/fine_data.hpp"
#include "framework/assembly/input_role.hpp"
#include "framework/support/parallel.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// As a form has it in the zone of this cell.
Expression as_in_cell(const Discretisation& discretisation, Expression expression, int cell) {
  Expressions& e = discretisation.model().expressions();
  return e.substitute(expression, [&](Variable variable) -> std::optional<Expression> {
    if (variable.kind == Variable::Kind::region) {
      const std::vector<int>& cells = discretisation.model().region_cells(variable.index);
      return e.constant(std::ranges::binary_search(cells, cell) ? 1 : 0);
    }
    if (variable.is_state() && !discretisation.dofs(variable.index).has_cell(cell)) {
      return e.constant(0);
    }
    return std::nullopt;
  });
}

/// The load with its rough factors taken out, and each replaced by a copy that nothing else shares:
/// a coefficient with the same formula must keep its point values.
Expression with_own_factors(Expressions& e, Expression load, InputRole role,
                            std::map<Expression, FineData::Fit>& copies) {
  std::vector<SeparateTerm> terms = separate_in_space(e, load);
  const auto is_rough = [&](const SeparateTerm& term) { return may_be_narrow(e, term.factor); };
  const bool weighs_state =
      role == InputRole::weight || std::ranges::any_of(terms, [&](const SeparateTerm& term) {
        return is_rough(term) && !e.node(term.function).stateless;
      });
  if (std::ranges::none_of(terms, is_rough)) {
    return load;
  }
  for (SeparateTerm& term : terms) {
    if (is_rough(term)) {
      term.factor =
          e.apply(weighs_state ? Operation::max : Operation::min, term.factor, term.factor);
      copies[term.factor] = weighs_state ? FineData::Fit::sign : FineData::Fit::moments;
    }
  }
  return recombine(e, terms);
}

/// Returns the factors that it took out.
std::map<Expression, FineData::Fit> rewrite_loads(const Discretisation& discretisation,
                                                  std::vector<Expression>& outputs, Patch example) {
  Expressions& e = discretisation.model().expressions();
  std::map<Expression, FineData::Fit> copies;
  // A balance integrates the source as its equation does. What is stored has no load in it.
  const bool is_integrand =
      outputs.size() == 1 &&
      std::ranges::count(e.variables(outputs), Derivative::rate, &Variable::derivative) == 0;
  const auto rewrite = [&](const Physics& physics, const BoundaryPart* part) {
    const std::vector<Argument>& arguments = part != nullptr ? part->arguments : physics.arguments;
    for (int i = physics.first_input; i < std::ssize(arguments); ++i) {
      if (!may_be_narrow(e, arguments[i].expression)) {
        continue;
      }
      const Expression local = as_in_cell(discretisation, arguments[i].expression, example.cell);
      const InputRole role = input_role(discretisation.model(), physics, part, i);
      if (role != InputRole::coefficient &&
          (is_integrand ? copies.empty() : i < std::ssize(outputs) && outputs[i] == local)) {
        Expression& output = outputs[is_integrand ? 0 : i];
        if (std::ranges::binary_search(e.parts({&output, 1}), local)) {
          output = e.replace(output, local, with_own_factors(e, local, role, copies));
        }
      }
    }
  };
  for (const Physics& physics : discretisation.model().physics()) {
    if (example.rule->side == Rule::inside) {
      rewrite(physics, nullptr);
    } else if (example.rule->side != Rule::rim) {
      std::ranges::for_each(physics.boundary, [&](auto& part) { rewrite(physics, &part); });
    }
  }
  return copies;
}

} // namespace

struct StoredParts::Refinement {
  std::vector<Patch> patches;
  std::vector<std::pair<int, int>> places; ///< Of each: its batch, and its first column there.
  std::map<int, FineData> by_part;
  /// For a part of an integrand that is more than a load: the load. While that is smooth, the part
  /// is left as the equations see it.
  std::map<int, FineData> loads;
};

StoredParts::StoredParts(const Discretisation& discretisation, std::vector<Expression>& outputs,
                         const std::vector<PatchBatch>& batches, int zone)
    : discretisation_(discretisation), batches_(batches), zone_(zone), values_(batches.size()) {
  const Expressions& e = discretisation.model().expressions();
  const auto copies = rewrite_loads(
      discretisation, outputs, std::ranges::find(batches, zone, &PatchBatch::zone)->patches[0]);
  parts_ = e.stateless_parts(outputs);
  if (copies.empty()) {
    return;
  }
  refinement_ = std::make_unique<Refinement>();
  for (int batch = 0; batch < std::ssize(batches); ++batch) {
    int column = 0;
    for (const Patch& patch : batches[batch].patches) {
      if (batches[batch].zone == zone) {
        refinement_->patches.push_back(patch);
        refinement_->places.emplace_back(batch, std::exchange(column, column + patch.rule->size()));
      }
    }
  }
  for (int part = 0; part < std::ssize(parts_); ++part) {
    for (const auto& [copy, fit] : copies) {
      if (std::ranges::binary_search(e.parts({&parts_[part], 1}), copy)) {
        const Expression plain = discretisation.model().expressions().replace(
            parts_[part], copy, e.node(copy).operands[0]);
        refinement_->by_part.try_emplace(part, discretisation, plain, refinement_->patches, fit);
        if (parts_[part] != copy) {
          refinement_->loads.try_emplace(part, discretisation, e.node(copy).operands[0],
                                         refinement_->patches, fit);
        }
      }
    }
  }
}

StoredParts::StoredParts(StoredParts&&) noexcept = default;
StoredParts::~StoredParts() = default;

void StoredParts::refresh(const State& state, int threads) {
  Model& model = discretisation_.model();
  if (parts_.empty() || revision_ == model.revision()) {
    return;
  }
  const Program program(model.expressions(), parts_);
  const int stride = register_stride(batches_);
  std::vector<FieldReader> readers(threads, FieldReader(discretisation_, program.leaves()));
  std::vector<Matrix> registers(threads, Matrix(program.row_count(), stride));
  for (const Matrix& rows : registers) {
    program.prepare({rows.data, stride},
                    [&](Variable variable) { return discretisation_.uniform(variable, state); });
  }
  parallel_for(static_cast<int>(batches_.size()), threads, [&](int index, int thread) {
    const PatchBatch& batch = batches_[index];
    if (batch.zone != zone_) {
      return;
    }
    const Program::Registers rows{registers[thread].data, stride};
    LocalState none(discretisation_);
    read_batch(batch, readers[thread], none, rows);
    program.run(rows, batch.points);
    values_[index].resize(static_cast<int>(parts_.size()), batch.points);
    for (int part = 0; part < std::ssize(parts_); ++part) {
      std::copy_n(rows[program.output_rows()[part]], batch.points, values_[index][part]);
    }
  });
  if (refinement_) {
    for (auto& [part, data] : refinement_->by_part) {
      if (const auto load = refinement_->loads.find(part); load != refinement_->loads.end()) {
        bool is_smooth = true;
        load->second.for_each_change([&](int, double, auto) { is_smooth = false; });
        if (is_smooth) {
          continue;
        }
      }
      data.for_each_change(
          [&, row = part](int patch, double factor, std::span<const double> change) {
            const auto [batch, column] = refinement_->places[patch];
            for (std::size_t q = 0; q < change.size(); ++q) {
              values_[batch][row][column + q] += factor * change[q];
            }
          });
    }
  }
  revision_ = model.revision();
}

} // namespace thermovem
