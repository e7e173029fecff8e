// The inside of a Model, shared by the files that build it.
#pragma once

#include "framework/kernel/graph/argument_layout.hpp"
#include "framework/kernel/graph/checked_law.hpp"
#include "framework/kernel/graph/model.hpp"

namespace thermovem {

/// Where an expression will be evaluated.
struct Site {
  bool on_edges = false;
  std::span<const char> cells{}; ///< A mask; empty for the whole mesh.
  bool needs_fields = false;     ///< The fields that it names must exist there.
  bool in_equations = false;
  const Parameter* declared = nullptr;
};

struct Model::Parts {
  Parts(const Value& case_table, Loader& plugins);

  Value source;
  Loader* loader;
  Scope scope;
  std::vector<int> zones;           ///< See zones_of.
  std::vector<int> zone_samples;    ///< One cell of each zone.
  std::vector<std::string> remarks; ///< Notices, which connect() sends when all is valid.
  int revision = 0;

  std::deque<Instance> law_instances, physics_instances;
  std::deque<CheckedLaw> laws;
  std::vector<Instance*> made; ///< Each after those that its settings use.
  std::vector<Field> fields;
  std::vector<Physics> physics;
  std::vector<std::string> published;
  std::vector<std::vector<int>> groups;

  // model.cpp
  /// After a change of a parameter or of the time.
  void follow_change();

  // physics.cpp
  void declare_physics(const Value& table);
  void declare_field(const FieldDeclaration& declared, int result);
  void declare_inputs(Instance& instance);
  void declare_derived(Instance& instance);
  void fill_arguments(int index);

  // boundary.cpp
  class BoundaryReader;
  void read_boundary(int index);

  // site.cpp
  /// Refuses what cannot be evaluated at the site, and returns the expression without gaps.
  Expression checked(Expression expression, const Value& value, const Site& site);
  void check_in_cell(Expression expression, const Value& value, const Site& site, int cell);

  // graph.cpp
  void find_groups();
};

} // namespace thermovem
