#include "framework/assembly/form.hpp"

#include "framework/assembly/input_range.hpp"
#include "framework/assembly/preload.hpp"

#include <fmt/format.h>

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
  if (expressions.node(of).stateless) {
    return expressions.constant(0);
  }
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

/// The program's outputs are Form::outputs_, then their derivatives in each direction.
struct Form::Code {
  Mode mode;
  Trial trial;
  int directions;
  std::vector<Slot> slots;
  Program program;
  std::vector<int> fields; ///< Those that it reads.
  std::vector<Workspace> workspaces;
};

Form::Form(const Discretisation& discretisation, int physics, std::vector<Argument> arguments,
           std::vector<ExtraTerm> extras, const std::vector<PatchBatch>& batches, int zone)
    : discretisation_(discretisation), physics_(physics), batches_(batches),
      arguments_(std::move(arguments)), extras_(std::move(extras)),
      side_(batches[0].patches[0].rule->side), outputs_(specialise(zone)),
      stored_(discretisation, outputs_, batches, zone) {}

/// The arguments and the extra terms as they are in one zone.
std::vector<Expression> Form::specialise(int zone) {
  Model& model = discretisation_.model();
  Expressions& expressions = model.expressions();
  const int example_cell = std::ranges::find(batches_, zone, &PatchBatch::zone)->patches[0].cell;
  const auto in_zone = [&](Expression expression) {
    return expressions.substitute(expression, [&](Variable variable) -> std::optional<Expression> {
      if (variable.kind == Variable::Kind::region) {
        const std::vector<int>& cells = model.region_cells(variable.index);
        return expressions.constant(std::ranges::binary_search(cells, example_cell) ? 1 : 0);
      }
      if ((variable.kind == Variable::Kind::normal && side_ == Rule::inside) ||
          (variable.is_state() && !discretisation_.dofs(variable.index).has_cell(example_cell))) {
        return expressions.constant(0);
      }
      return std::nullopt;
    });
  };
  std::vector<Expression> outputs;
  for (const Argument& argument : arguments_) {
    const bool is_input = !argument.source.origin.empty();
    if (is_input && !expressions.constant_value(argument.expression)) {
      checked_.push_back(static_cast<int>(outputs.size()));
    }
    outputs.push_back(in_zone(argument.expression));
  }
  for (const ExtraTerm& extra : extras_) {
    outputs.push_back(in_zone(extra.expression));
  }
  return outputs;
}

Form::Form(Form&&) noexcept = default;
Form::~Form() = default;

const Physics& Form::physics() const { return discretisation_.model().physics()[physics_]; }

std::span<const Slot> Form::slots() const { return code_->slots; }

std::unique_ptr<Form::Code> Form::compile(Mode mode, const Trial& trial) const {
  Expressions& expressions = discretisation_.model().expressions();
  std::vector<int> own_fields = trial.fields;
  std::erase_if(own_fields, [&](int field) { return !contains(physics().fields, field); });
  const auto varied_in = [&](std::size_t output) -> std::span<const int> {
    if (trial.through_inputs) {
      return trial.fields;
    }
    const bool implicit = output < arguments_.size() ? arguments_[output].implicit
                                                     : extras_[output - arguments_.size()].implicit;
    return implicit ? own_fields : std::span<const int>();
  };

  std::vector<Expression> outputs = outputs_;
  std::vector<Slot> slots;
  if (mode == Mode::variation) {
    for (std::size_t i = 0; i < outputs_.size(); ++i) {
      outputs.push_back(variation_of(expressions, outputs_[i], varied_in(i)));
    }
  } else if (mode == Mode::jacobian) {
    std::vector<Variable> variables = expressions.variables(outputs_);
    std::ranges::transform(variables, variables.begin(), without_rate);
    std::ranges::sort(variables);
    variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
    for (const Variable by : variables) {
      std::vector<Expression> derivatives;
      for (std::size_t i = 0; i < outputs_.size(); ++i) {
        derivatives.push_back(
            chain_rule(expressions, outputs_[i], varied_in(i),
                       [&](Variable slot) { return expressions.constant(slot == by ? 1 : 0); }));
      }
      if (std::ranges::count(derivatives, expressions.constant(0)) < std::ssize(derivatives)) {
        outputs.insert(outputs.end(), derivatives.begin(), derivatives.end());
        slots.emplace_back(discretisation_, by);
      }
    }
  }
  const int directions = static_cast<int>(outputs.size() / outputs_.size()) - 1;
  const int stride = register_stride(batches_);
  auto code = std::make_unique<Code>(Code{mode,
                                          trial,
                                          directions,
                                          slots,
                                          Program(expressions, outputs, stored_.expressions()),
                                          {},
                                          {}});
  for (const Program::Leaf& leaf : code->program.leaves()) {
    if (leaf.variable.is_state() && !contains(code->fields, leaf.variable.index)) {
      code->fields.push_back(leaf.variable.index);
    }
  }

  for (int thread = 0; thread < (on_boundary() ? 1 : discretisation_.threads()); ++thread) {
    Workspace& workspace = code->workspaces.emplace_back(
        Workspace{FieldReader(discretisation_, code->program.leaves()),
                  Matrix(code->program.row_count(), stride),
                  Matrix((1 + directions) * physics().result_count, stride),
                  Matrix(3, stride),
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

void Form::prepare(Mode mode, const Trial& trial, const State& state) {
  auto known = std::ranges::find_if(codes_, [&](const std::unique_ptr<Code>& code) {
    return code->mode == mode && (mode == Mode::residual || code->trial == trial);
  });
  code_ = known != codes_.end() ? known->get() : codes_.emplace_back(compile(mode, trial)).get();
  state_ = state;
  for (const Workspace& workspace : code_->workspaces) {
    code_->program.prepare(workspace.rows(), [&](Variable variable) {
      return discretisation_.uniform(variable, state);
    });
  }
  stored_.refresh(state, static_cast<int>(code_->workspaces.size()));
}

View Form::evaluate(int batch_index, LocalState& state, int thread) {
  const PatchBatch& batch = batches_[batch_index];
  Workspace& workspace = code_->workspaces[thread];
  preload(discretisation_, batch, code_->fields, physics().fields);
  read_batch(batch, workspace.reader, state, workspace.rows());
  const View stored = stored_.of_batch(batch_index);
  for (int part = 0; part < stored.rows; ++part) {
    std::copy_n(stored[part], batch.points, workspace.registers[code_->program.given_rows()[part]]);
  }
  code_->program.run(workspace.rows(), batch.points);
  check_inputs(batch, workspace);

  const MutableView results = workspace.results.column_range(0, batch.points);
  if (on_boundary()) {
    std::fill_n(results.data, results.rows * results.stride, 0.0);
  }
  const int result_count = physics().result_count;
  for (int direction = 0; direction <= code_->directions; ++direction) {
    const double* const* variations =
        direction == 0 ? nullptr : &workspace.outputs[direction * outputs_.size()];
    const detail::Batch points{batch.points, workspace.outputs.data(), variations,
                               &workspace.result_rows[direction * result_count]};
    if (!arguments_.empty()) {
      on_boundary() ? physics().equation->boundary(points) : physics().equation->interior(points);
    }
    add_extras(direction, workspace, results.row_range(direction * result_count, result_count));
  }
  check_results(batch, workspace, results);
  if (on_boundary()) {
    count_loads_from_level(workspace, results);
  }
  weigh(batch, workspace, results);
  return results;
}

void Form::add_extras(int direction, const Workspace& workspace, MutableView results) const {
  // The rows that the physics does not write, and that nothing writes, stay zero.
  for (const ExtraTerm& extra : extras_) {
    if (arguments_.empty() || std::ranges::any_of(physics().fields, [&](int field) {
          return discretisation_.field(field).mean_row == extra.row;
        })) {
      std::fill_n(results[extra.row], results.columns, 0.0);
    }
  }
  const double* const* rows =
      workspace.outputs.data() + direction * outputs_.size() + arguments_.size();
  for (const ExtraTerm& extra : extras_) {
    add(1, {*rows++, 1, results.columns, 0}, results.row_range(extra.row, 1));
  }
}

void Form::count_loads_from_level(const Workspace& workspace, MutableView results) const {
  for (const int index : physics().fields) {
    const Field& field = discretisation_.field(index);
    for (int c = 0; field.multiplier >= 0 && c < field.components; ++c) {
      add(multiplier_level(discretisation_, field.multiplier, state_),
          {workspace.outputs[detail::normal_row + c], 1, results.columns, 0},
          results.row_range(source_row(field, c), 1));
    }
  }
}

void Form::weigh(const PatchBatch& batch, Workspace& workspace, MutableView results) const {
  double* weights = workspace.weights[0];
  double* shares = workspace.weights[1];
  double* mean_state = workspace.weights[2];
  std::fill_n(mean_state, batch.points, 0.0);
  int point = 0;
  for (const Patch& patch : batch.patches) {
    const double per_measure = 1 / discretisation_.geometry().measure(patch.cell);
    for (const double weight : patch.rule->weights) {
      weights[point] = weight;
      shares[point++] = weight * per_measure;
    }
    mean_state[point - 1] = discretisation_.geometry().volume(patch.cell) * per_measure;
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
      if (field.mean_row >= 0) {
        scale(results[first + field.mean_row], weights);
      }
      if (side_ == Rule::rim) {
        continue;
      }
      scale(results[first + field.result], field.mean_state ? mean_state : shares);
      scale(results[first + field.result + 1], shares);
      if (first == 0 && code_->mode != Mode::residual) {
        continue;
      }
      for (int row = source_row(field, 0); row < source_row(field, field.components); ++row) {
        scale(results[first + row], weights);
      }
      for (int component = 0; on_boundary() && component < field.components; ++component) {
        double* load = results[first + source_row(field, component)];
        const double* correction = results[first + correction_row(field, component)];
        for (int q = 0; q < results.columns; ++q) {
          load[q] = -load[q] - correction[q];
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
      if (field.components == 1) {
        scalars.emplace_back(field.name, workspace.registers[leaf.row][point]);
      }
    }
  }
  auto patch = batch.patches.begin();
  for (; point >= patch->rule->size(); ++patch) {
    point -= patch->rule->size();
  }
  return describe_place(discretisation_.geometry().origin(patch->cell) + patch->rule->points[point],
                        discretisation_.dimension(), scalars);
}

} // namespace thermovem
