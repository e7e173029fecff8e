#include "framework/formula/program.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <array>
#include <limits>
#include <unordered_map>
#include <utility>

namespace thermovem {
namespace {

struct Instruction {
  Operation operation = Operation::constant;
  int result = 0;
  std::array<int, 3> operands{}; ///< Rows; for a call, its index.
};

struct Call {
  std::shared_ptr<const ExternalFunction> function;
  std::vector<int> arguments;
  int guard = 0;
  bool guarded = false; ///< Otherwise the guard is 1 everywhere.

  void on_points(Program::Registers registers, int first, int count, double* results) const {
    std::array<const double*, most_arguments> inputs;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      inputs[i] = registers[arguments[i]] + first;
    }
    function->evaluate(inputs.data(), count, results + first);
  }

  void leniently(Program::Registers registers, int first, int count, double* results) const {
    try {
      on_points(registers, first, count, results);
    } catch (const OutOfRange&) {
      if (count == 1) {
        results[first] = std::numeric_limits<double>::quiet_NaN();
        return;
      }
      for (int i = first; i < first + count; ++i) {
        leniently(registers, i, 1, results);
      }
    }
  }

  /// Calls the function on each run of points where the guard is not zero.
  void run(Program::Registers registers, int count, bool lenient, double* results) const {
    const double* open = registers[guard];
    for (int first = 0; first < count;) {
      if (open[first] == 0) {
        results[first++] = 0;
        continue;
      }
      const int end =
          guarded ? static_cast<int>(std::find(open + first, open + count, 0.0) - open) : count;
      if (lenient) {
        leniently(registers, first, end - first, results);
      } else {
        on_points(registers, first, end - first, results);
      }
      first = end;
    }
  }
};

} // namespace

struct Program::Code {
  std::vector<Leaf> leaves, uniform_leaves;
  std::vector<std::pair<int, double>> constants;
  std::vector<Instruction> uniform, varying;
  std::vector<Call> calls;
  std::vector<int> output_rows, given_rows;
  int row_count = 0;

  void emit(const Expressions& expressions, const Node& node, const std::vector<int>& operands,
            int row) {
    if (node.operation == Operation::constant) {
      constants.emplace_back(row, node.value);
      return;
    }
    if (node.operation == Operation::variable) {
      (node.uniform ? uniform_leaves : leaves).push_back({node.variable, row});
      return;
    }
    Instruction instruction{node.operation, row, {}};
    if (node.operation == Operation::call) {
      instruction.operands[0] = static_cast<int>(calls.size());
      calls.push_back({node.function,
                       {operands.begin(), operands.end() - 1},
                       operands.back(),
                       expressions.constant_value(node.operands.back()) != 1});
    } else {
      instruction.operands.fill(operands[0]);
      std::ranges::copy(operands, instruction.operands.begin());
    }
    (node.uniform ? uniform : varying).push_back(instruction);
  }
};

Program::Program(const Expressions& expressions, std::span<const Expression> outputs,
                 std::span<const Expression> given)
    : code_(std::make_unique<Code>()) {
  struct Slot {
    int row = -1;
    int readers = 0; ///< Still to come. A temporary's row is free again after the last.
    bool temporary = false;
  };
  std::unordered_map<Expression, Slot> slots;
  for (const Expression part : given) {
    Slot& slot = slots[part];
    slot.row = slot.row < 0 ? code_->row_count++ : slot.row;
    code_->given_rows.push_back(slot.row);
  }
  std::vector<Expression> parts = expressions.parts(outputs, given);
  std::erase_if(parts, [&](Expression part) { return slots.contains(part); });
  for (const Expression part : parts) {
    for (const Expression operand : expressions.node(part).operands) {
      ++slots[operand].readers;
    }
  }
  for (const Expression output : outputs) {
    ++slots[output].readers;
  }

  std::vector<int> free_rows;
  for (const Expression part : parts) {
    const Node& node = expressions.node(part);
    Slot& slot = slots[part];
    slot.temporary = !node.uniform && !node.operands.empty();
    if (slot.temporary && !free_rows.empty()) {
      slot.row = free_rows.back();
      free_rows.pop_back();
    } else {
      slot.row = code_->row_count++;
    }
    std::vector<int> operand_rows;
    for (const Expression operand : node.operands) {
      Slot& read = slots[operand];
      operand_rows.push_back(read.row);
      if (--read.readers == 0 && read.temporary) {
        free_rows.push_back(read.row);
      }
    }
    code_->emit(expressions, node, operand_rows, slot.row);
  }
  for (const Expression output : outputs) {
    code_->output_rows.push_back(slots[output].row);
  }
}

Program::Program(Program&&) noexcept = default;
Program::~Program() = default;

std::span<const Program::Leaf> Program::leaves() const { return code_->leaves; }
std::span<const int> Program::output_rows() const { return code_->output_rows; }
std::span<const int> Program::given_rows() const { return code_->given_rows; }
int Program::row_count() const { return code_->row_count; }

void Program::prepare(Registers registers, const std::function<double(Variable)>& uniform) const {
  const auto fill = [&](int row, double value) {
    std::fill_n(registers[row], registers.stride, value);
  };
  for (const auto& [row, value] : code_->constants) {
    fill(row, value);
  }
  for (const Leaf& leaf : code_->uniform_leaves) {
    fill(leaf.row, uniform(leaf.variable));
  }
  for (const auto& [operation, result, operands] : code_->uniform) {
    double value = 0;
    if (operation == Operation::call) {
      code_->calls[operands[0]].run(registers, 1, false, &value);
    } else {
      value = compute(operation, *registers[operands[0]], *registers[operands[1]],
                      *registers[operands[2]]);
    }
    fill(result, value);
  }
}

void Program::run(Registers registers, int count, bool lenient) const {
  for (const auto& [operation, result, operands] : code_->varying) {
    if (operation == Operation::call) {
      code_->calls[operands[0]].run(registers, count, lenient, registers[result]);
    } else {
      compute_rows(operation, registers[operands[0]], registers[operands[1]],
                   registers[operands[2]], count, registers[result]);
    }
  }
}

double evaluate(const Expressions& expressions, Expression expression,
                const std::function<double(Variable)>& variable) {
  std::unordered_map<Expression, double> values;
  std::array<double, most_arguments + 1> operands{};
  std::array<const double*, most_arguments + 1> rows{};
  for (const Expression part : expressions.parts({&expression, 1})) {
    const Node& node = expressions.node(part);
    for (std::size_t i = 0; i < node.operands.size(); ++i) {
      operands[i] = values[node.operands[i]];
      rows[i] = &operands[i];
    }
    double& value = values[part];
    if (node.operation == Operation::constant) {
      value = node.value;
    } else if (node.operation == Operation::variable) {
      value = variable(node.variable);
    } else if (node.operation != Operation::call) {
      value = compute(node.operation, operands[0], operands[1], operands[2]);
    } else if (operands[node.operands.size() - 1] != 0) {
      node.function->evaluate(rows.data(), 1, &value);
    }
  }
  return values[expression];
}

} // namespace thermovem
