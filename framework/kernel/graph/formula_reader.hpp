// Reads the case's formulas, and checks that each makes sense where it will be evaluated.
#pragma once

#include "framework/kernel/graph/field.hpp"
#include "framework/names/scope.hpp"

namespace thermovem {

/// Where an expression will be evaluated.
struct Site {
  bool on_edges = false;
  std::span<const char> cells{}; ///< A mask; empty for the whole mesh.
  bool needs_fields = false;     ///< The fields that it names must exist there.
  bool in_equations = false;
  const Parameter* declared = nullptr;
};

class FormulaReader {
public:
  /// The scope must have its mesh. It and the lists must outlive the reader.
  FormulaReader(Scope& scope, const std::vector<Field>& fields, const std::vector<Physics>& physics,
                bool has_time);

  /// A formula, or a table of regions, which must cover `cells` (a mask; empty for the whole mesh).
  /// Only with `on_edges` may it name the normal.
  Expression scalar(const Value& value, bool on_edges = false, std::span<const char> cells = {});
  /// A list of formulas, a vector field's name, or a table of regions of those.
  std::vector<Expression> vector(const Value& value, bool on_edges = false,
                                 std::span<const char> cells = {});
  /// Refuses what cannot be evaluated at the site, and returns the expression without gaps.
  Expression checked(Expression expression, const Value& value, const Site& site);

  /// Whether the case runs in time.
  [[nodiscard]] bool has_time() const { return has_time_; }

private:
  void check_in_cell(Expression expression, const Value& value, const Site& site, int cell);

  Scope& scope_;
  const std::vector<Field>& fields_;
  const std::vector<Physics>& physics_;
  bool has_time_;
  std::vector<int> zones_;        ///< See zones_of.
  std::vector<int> zone_samples_; ///< One cell of each zone.
};

} // namespace thermovem
