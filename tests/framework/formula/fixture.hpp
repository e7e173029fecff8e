// Formulas of x, y, a parameter a and a field T.
#pragma once

#include "framework/formula/formula.hpp"
#include "framework/formula/program.hpp"

#include <map>

namespace thermovem::test {

struct Formulas {
  static constexpr int stride = 80;

  Expressions graph;
  std::map<std::string, Expression> names{{"x", graph.variable({Variable::Kind::position, 0, 0})},
                                          {"y", graph.variable({Variable::Kind::position, 0, 1})},
                                          {"a", graph.variable({Variable::Kind::parameter})},
                                          {"T", graph.variable({Variable::Kind::field})}};

  Expression parse(const std::string& text) {
    const Formula formula(text);
    std::vector<Expression> meanings;
    for (const std::string& name : formula.names()) {
      meanings.push_back(names.at(name));
    }
    return formula.build(graph, meanings);
  }

  /// With a = 1.5.
  double at(Expression expression, double x, double y = 0) const {
    return evaluate(graph, expression, [=](Variable leaf) {
      return leaf.is_uniform() ? 1.5 : (leaf.component == 0 ? x : y);
    });
  }
  double at(const std::string& text, double x, double y = 0) { return at(parse(text), x, y); }

  /// The same through a Program, at the points (x, 1 - x).
  [[nodiscard]] std::vector<double> run(Expression expression, const std::vector<double>& x,
                                        bool lenient = false) const {
    const Program program(graph, {&expression, 1});
    std::vector<double> rows(static_cast<std::size_t>(program.row_count()) * stride);
    const Program::Registers registers{rows.data(), stride};
    program.prepare(registers, [](Variable) { return 1.5; });
    for (const auto& [leaf, row] : program.leaves()) {
      for (std::size_t i = 0; i < x.size(); ++i) {
        registers[row][i] = leaf.component == 0 ? x[i] : 1 - x[i];
      }
    }
    // Twice, because a run must leave its inputs as they are.
    program.run(registers, static_cast<int>(x.size()), lenient);
    program.run(registers, static_cast<int>(x.size()), lenient);
    const double* result = registers[program.output_rows()[0]];
    return {result, result + x.size()};
  }
};

} // namespace thermovem::test
