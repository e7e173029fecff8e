#include "framework/assembly/form.hpp"

#include "framework/assembly/input_range.hpp"
#include "framework/support/parallel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace thermovem {
namespace {

bool contains(std::span<const int> list, int item) {
  return std::ranges::find(list, item) != list.end();
}

/// A rate changes with the value, by the time scheme's factor.
Variable without_rate(Variable variable) {
  if (variable.derivative == Derivative::rate) {
    variable.derivative = Derivative::value;
  }
  return variable;
}

/// The derivative of `of` when each slot of the fields changes by `change(slot)`.
Expression chain_rule(Expressions& expressions, Expression of, std::span<const int> fields,
                      const std::function<Expression(Variable)>& change) {
  return expressions.derivative(of, [&](Variable variable) {
    if (variable.kind != Variable::Kind::field || !contains(fields, variable.index)) {
      return expressions.constant(0);
    }
    const Expression seed = change(without_rate(variable));
    return variable.derivative != Derivative::rate
               ? seed
               : expressions.multiply(expressions.variable({Variable::Kind::rate_factor}), seed);
  });
}

} // namespace

Expression variation_of(Expressions& expressions, Expression of, std::span<const int> fields) {
  return chain_rule(expressions, of, fields, [&](Variable slot) {
    slot.kind = Variable::Kind::variation;
    return expressions.variable(slot);
  });
}

struct alignas(128) Form::Workspace {
  FieldReader reader;
  Matrix registers, results, weights;
  std::vector<const double*> outputs;
  std::vector<double*> result_rows;

  [[nodiscard]] Program::Registers rows() const { return {registers.data, registers.stride}; }
};

/// The program's outputs are Form::outputs_, then the arguments' derivatives in each direction.
struct Form::Code {
  Mode mode;
  Trial trial;
  int directions;
  std::vector<Slot> slots;
  Program program;
  std::vector<Workspace> workspaces;
};

Form::Form(const Discretisation& discretisation, int physics, std::vector<Argument> arguments,
           const std::vector<Expression>& offsets, const std::vector<PatchBatch>& batches, int zone)
    : discretisation_(discretisation), physics_(physics), zone_(zone), batches_(batches),
      arguments_(std::move(arguments)), on_boundary_(batches[0].patches[0].rule->side >= 0) {
  Model& model = discretisation.model();
  Expressions& expressions = model.expressions();
  const int example_cell = std::ranges::find(batches, zone, &PatchBatch::zone)->patches[0].cell;
  const auto in_zone = [&](Expression expression) {
    return expressions.substitute(expression, [&](Variable variable) -> std::optional<Expression> {
      if (variable.kind == Variable::Kind::region) {
        const std::vector<int>& cells = model.region_cells(variable.index);
        return expressions.constant(std::ranges::binary_search(cells, example_cell) ? 1 : 0);
      }
      if ((variable.kind == Variable::Kind::normal && !on_boundary_) ||
          (variable.is_state() && !discretisation.dofs(variable.index).has_cell(example_cell))) {
        return expressions.constant(0);
      }
      return std::nullopt;
    });
  };
  for (Argument& argument : arguments_) {
    const bool is_input = !argument.source.origin.empty();
    if (is_input && !expressions.constant_value(argument.expression)) {
      checked_.push_back(static_cast<int>(outputs_.size()));
    }
    outputs_.push_back(argument.expression = in_zone(argument.expression));
  }
  std::ranges::transform(offsets, std::back_inserter(outputs_), in_zone);
  stateless_ = expressions.stateless_parts(outputs_);
  for (const PatchBatch& batch : batches) {
    stride_ = std::max(stride_, (batch.points + 7) / 8 * 8);
  }
}

Form::Form(Form&&) noexcept = default;
Form::~Form() = default;

const Physics& Form::physics() const { return discretisation_.model().physics()[physics_]; }

std::span<const Slot> Form::slots() const { return code_->slots; }

std::unique_ptr<Form::Code> Form::compile(Mode mode, const Trial& trial) const {
  Expressions& expressions = discretisation_.model().expressions();
  std::vector<int> own_fields = trial.fields;
  std::erase_if(own_fields, [&](int field) { return !contains(physics().fields, field); });
  const auto fields_of = [&](const Argument& argument) -> std::span<const int> {
    if (trial.through_inputs) {
      return trial.fields;
    }
    return argument.implicit ? own_fields : std::span<const int>();
  };

  std::vector<Expression> outputs = outputs_;
  std::vector<Slot> slots;
  if (mode == Mode::variation) {
    for (const Argument& argument : arguments_) {
      outputs.push_back(variation_of(expressions, argument.expression, fields_of(argument)));
    }
  } else if (mode == Mode::jacobian) {
    std::vector<Variable> variables = expressions.variables(outputs_);
    std::ranges::transform(variables, variables.begin(), without_rate);
    std::ranges::sort(variables);
    variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
    for (const Variable by : variables) {
      std::vector<Expression> derivatives;
      for (const Argument& argument : arguments_) {
        derivatives.push_back(
            chain_rule(expressions, argument.expression, fields_of(argument),
                       [&](Variable slot) { return expressions.constant(slot == by ? 1 : 0); }));
      }
      if (std::ranges::count(derivatives, expressions.constant(0)) < std::ssize(derivatives)) {
        outputs.insert(outputs.end(), derivatives.begin(), derivatives.end());
        slots.emplace_back(discretisation_, by);
      }
    }
  }
  const int directions = static_cast<int>((outputs.size() - outputs_.size()) / arguments_.size());
  auto code = std::make_unique<Code>(
      Code{mode, trial, directions, slots, Program(expressions, outputs, stateless_), {}});

  for (int thread = 0; thread < (on_boundary_ ? 1 : discretisation_.threads()); ++thread) {
    Workspace& workspace = code->workspaces.emplace_back(
        Workspace{FieldReader(discretisation_, code->program.leaves()),
                  Matrix(code->program.row_count(), stride_),
                  Matrix((1 + directions) * physics().result_count, stride_),
                  Matrix(3, stride_),
                  {},
                  {}});
    for (const int row : code->program.output_rows()) {
      workspace.outputs.push_back(workspace.registers[row]);
    }
    for (int row = 0; row < workspace.results.rows; ++row) {
      workspace.result_rows.push_back(workspace.results[row]);
    }
  }
  return code;
}

void Form::prepare(Mode mode, const Trial& trial, const State& state,
                   std::span<const double> variation) {
  auto known = std::ranges::find_if(codes_, [&](const std::unique_ptr<Code>& code) {
    return code->mode == mode && (mode == Mode::residual || code->trial == trial);
  });
  code_ = known != codes_.end() ? known->get() : codes_.emplace_back(compile(mode, trial)).get();
  state_ = state;
  variation_ = variation;
  for (const Workspace& workspace : code_->workspaces) {
    code_->program.prepare(workspace.rows(), [&](Variable variable) {
      return discretisation_.uniform(variable, state);
    });
  }
  if (!stateless_.empty() && stored_revision_ != discretisation_.model().revision()) {
    store_stateless_parts();
    stored_revision_ = discretisation_.model().revision();
  }
}

void Form::store_stateless_parts() {
  const Program program(discretisation_.model().expressions(), stateless_);
  const int threads = static_cast<int>(code_->workspaces.size());
  std::vector<FieldReader> readers(threads, FieldReader(discretisation_, program.leaves()));
  std::vector<Matrix> registers(threads, Matrix(program.row_count(), stride_));
  for (const Matrix& rows : registers) {
    program.prepare({rows.data, stride_},
                    [&](Variable variable) { return discretisation_.uniform(variable, state_); });
  }
  stored_.resize(batches_.size());
  parallel_for(static_cast<int>(batches_.size()), threads, [&](int index, int thread) {
    const PatchBatch& batch = batches_[index];
    if (batch.zone != zone_) {
      return;
    }
    const Program::Registers rows{registers[thread].data, stride_};
    read(batch, readers[thread], rows);
    program.run(rows, batch.points);
    stored_[index].clear();
    stored_[index].reserve(stateless_.size() * batch.points);
    for (const int row : program.output_rows()) {
      stored_[index].insert(stored_[index].end(), rows[row], rows[row] + batch.points);
    }
  });
}

void Form::read(const PatchBatch& batch, FieldReader& reader, Program::Registers rows) const {
  int first = 0;
  for (const Patch& patch : batch.patches) {
    reader.read(patch, state_, variation_, rows, first);
    first += patch.rule->size();
  }
}

View Form::evaluate(int batch_index, int thread) {
  const PatchBatch& batch = batches_[batch_index];
  Workspace& workspace = code_->workspaces[thread];
  read(batch, workspace.reader, workspace.rows());
  for (std::size_t part = 0; part < stateless_.size(); ++part) {
    std::copy_n(&stored_[batch_index][part * batch.points], batch.points,
                workspace.registers[code_->program.given_rows()[part]]);
  }
  code_->program.run(workspace.rows(), batch.points);
  check_inputs(batch, workspace);

  const MutableView results = workspace.results.column_range(0, batch.points);
  if (on_boundary_) {
    std::fill_n(results.data, results.rows * results.stride, 0.0);
  }
  const int result_count = physics().result_count;
  for (int direction = 0; direction <= code_->directions; ++direction) {
    const double* const* variations =
        direction == 0 ? nullptr
                       : &workspace.outputs[outputs_.size() + (direction - 1) * arguments_.size()];
    const detail::Batch points{batch.points, workspace.outputs.data(), variations,
                               &workspace.result_rows[direction * result_count]};
    on_boundary_ ? physics().equation->boundary(points) : physics().equation->interior(points);
  }
  for (std::size_t offset = arguments_.size(); offset < outputs_.size(); ++offset) {
    add(-1, {workspace.outputs[offset], 1, batch.points, 0},
        results.row_range(static_cast<int>(offset - arguments_.size()), 1));
  }
  check_results(batch, workspace, results);
  weigh(batch, workspace, results);
  return results;
}

void Form::weigh(const PatchBatch& batch, Workspace& workspace, MutableView results) const {
  double* weights = workspace.weights[0];
  double* shares = workspace.weights[1];
  double* mean_state = workspace.weights[2];
  std::fill_n(mean_state, batch.points, 0.0);
  int point = 0;
  for (const Patch& patch : batch.patches) {
    const double per_area = 1 / discretisation_.domain().areas[patch.cell];
    for (const double weight : patch.rule->weights) {
      weights[point] = weight;
      shares[point++] = weight * per_area;
    }
    mean_state[point - 1] = 1;
  }
  const auto scale = [&](double* row, const double* factors) {
#pragma omp simd
    for (int q = 0; q < results.columns; ++q) {
      row[q] *= factors[q];
    }
  };
  for (int first = 0; first < results.rows; first += physics().result_count) {
    for (const int index : physics().fields) {
      const Field& field = discretisation_.model().fields()[index];
      scale(results[first + field.result], field.mean_state ? mean_state : shares);
      scale(results[first + field.result + 1], shares);
      for (int row = result_row(field, 0, 0); row < result_row(field, field.components(), 0);
           ++row) {
        scale(results[first + row], weights);
      }
      for (int component = 0; on_boundary_ && component < field.components(); ++component) {
        double* load = results[first + result_row(field, component, 0)];
        double* correction = results[first + result_row(field, component, 1)];
        for (int q = 0; q < results.columns; ++q) {
          load[q] = -load[q] - std::exchange(correction[q], 0);
        }
      }
    }
  }
}

void Form::check_inputs(const PatchBatch& batch, const Workspace& workspace) const {
  for (const int index : checked_) {
    const Argument& argument = arguments_[index];
    const double* values = workspace.outputs[index];
    if (const int point = first_invalid(values, batch.points, argument.declared);
        point < batch.points) {
      refuse_input(argument, values[point], place(batch, workspace, point));
    }
  }
}

void Form::check_results(const PatchBatch& batch, const Workspace& workspace, View results) const {
  // Derivatives that are not finite spoil the correction, which the solver checks.
  for (int row = 0; row < physics().result_count; ++row) {
    if (const int point = first_invalid(results[row], batch.points, nullptr);
        point < batch.points) {
      throw OutOfRange(fmt::format("{}: physics.{}: the plugin's terms are not finite {}",
                                   physics().source.origin, physics().name,
                                   place(batch, workspace, point)));
    }
  }
}

std::string Form::place(const PatchBatch& batch, const Workspace& workspace, int point) const {
  Named<double> scalars;
  for (const Program::Leaf& leaf : code_->program.leaves()) {
    if (leaf.variable.kind == Variable::Kind::field &&
        leaf.variable.derivative == Derivative::value) {
      const Field& field = discretisation_.model().fields()[leaf.variable.index];
      if (field.components() == 1) {
        scalars.emplace_back(field.name, workspace.registers[leaf.row][point]);
      }
    }
  }
  auto patch = batch.patches.begin();
  for (; point >= patch->rule->size(); ++patch) {
    point -= patch->rule->size();
  }
  return describe_place(discretisation_.domain().origin(patch->cell) + patch->rule->points[point],
                        scalars);
}

} // namespace thermovem
