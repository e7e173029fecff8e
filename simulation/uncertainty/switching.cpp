#include "simulation/uncertainty/switching.hpp"

#include "framework/case/case_file.hpp"
#include "framework/formula/formula.hpp"

#include <algorithm>
#include <array>
#include <vector>

namespace thermovem::uncertainty {
namespace {

/// The case's formulas in a graph of their own, where all that is random is the time, and all that
/// varies in space is x. The graph then says of each node whether it depends on either.
class SwitchFinder {
public:
  explicit SwitchFinder(const Value& case_table)
      : uncertain_(table_or_empty(case_table, "uncertain")),
        parameters_(table_or_empty(case_table, "parameters")),
        quantities_(table_or_empty(case_table, "quantities")) {}

  /// Whether any formula in the value switches. With `of_quantities`, it may name those.
  bool switches(const Value& value, bool of_quantities) {
    const std::array root{meaning_of(value, of_quantities)};
    return std::ranges::any_of(graph_.parts(root), [&](Expression part) {
      const Node& node = graph_.node(part);
      if (!is_switch(node.operation)) {
        return false;
      }
      const Node& deciding =
          node.operation == Operation::choose ? graph_.node(node.operands[0]) : node;
      return deciding.uniform && deciding.has_time;
    });
  }

private:
  static bool is_switch(Operation operation) {
    using enum Operation;
    constexpr std::array all{choose, min, max, less, less_equal, abs, sign, floor, ceil};
    return std::ranges::count(all, operation) > 0;
  }

  Expression random() { return graph_.variable({Variable::Kind::time}); }
  Expression local() { return graph_.variable({Variable::Kind::position}); }

  Expression meaning_of(const std::string& name, bool of_quantities) {
    if (const Value* input = uncertain_.find(name)) {
      return input->find("correlation_length") != nullptr ? local() : random();
    }
    const Value* entry = parameters_.find(name);
    const bool is_quantity = entry == nullptr && of_quantities && name != "pi";
    if (is_quantity) {
      entry = quantities_.find(name);
    }
    if (entry == nullptr) { // A component of a vector, or a name that is built in or provided.
      const bool is_fixed = name == "pi" || name == "t";
      return is_fixed ? graph_.constant(1) : (is_quantity ? random() : local());
    }
    if (!known_.contains(name)) {
      known_[name] = local(); // A key that is no formula may seem to name itself.
      const bool is_formula = entry->type == Value::Type::text;
      known_[name] = is_quantity && !is_formula ? random() : meaning_of(*entry, is_quantity);
    }
    return known_[name];
  }

  /// That of a table or a list is the sum of its formulas.
  Expression meaning_of(const Value& value, bool of_quantities) {
    Expression sum = graph_.constant(value.number);
    for (const Value& item : value.items) {
      sum = graph_.add(sum, meaning_of(item, of_quantities));
    }
    if (value.type != Value::Type::text) {
      return sum;
    }
    try {
      const Formula formula(value.text);
      std::vector<Expression> meanings;
      for (const std::string& name : formula.names()) {
        meanings.push_back(meaning_of(name, of_quantities));
      }
      return formula.build(graph_, meanings);
    } catch (const InputError&) {
      return sum; // The case is valid, so this is a name or a path.
    }
  }

  Value uncertain_, parameters_, quantities_;
  Expressions graph_;
  std::map<std::string, Expression> known_;
};

} // namespace

std::map<std::string, Switching> find_switching(const Value& case_table) {
  SwitchFinder finder(case_table);
  const Value quantities = table_or_empty(case_table, "quantities");
  const bool in_model = finder.switches(table_or_empty(case_table, "physics"), false) ||
                        finder.switches(table_or_empty(case_table, "laws"), false);
  std::map<std::string, Switching> found;
  for (const Value& entry : quantities.items) {
    const Switching otherwise = in_model ? Switching::in_model : Switching::none;
    found[entry.name] =
        finder.switches(entry, entry.type == Value::Type::text) ? Switching::in_formula : otherwise;
  }
  return found;
}

} // namespace thermovem::uncertainty
