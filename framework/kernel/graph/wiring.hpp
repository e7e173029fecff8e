// The steps that wire one physics into the model.
#pragma once

#include "framework/kernel/graph/formula_reader.hpp"
#include "framework/kernel/graph/instance.hpp"
#include "framework/kernel/mesh/shaped_mesh.hpp"

namespace thermovem {

struct Wiring {
  const AnyMesh& mesh;
  Scope& scope;
  FormulaReader& formulas;
  std::vector<Field>& fields;
  Instance& instance;
  Physics& physics;
  int index; ///< Of the physics.

  // For each of its unknowns.
  std::vector<const FieldDeclaration*> declared{};
  std::vector<Family> families{};

  // Its Traits. Fields go by their declared names.
  struct Swirl {
    std::string vector, key;
  };
  std::map<std::string, Traits::Transport> transports{};
  std::map<std::string, Swirl> swirls{};
  std::set<std::string> ignored{};
  bool knows_axis = false;

  /// The place of a field among its unknowns; -1 if it is left out.
  [[nodiscard]] int place_of_field(const std::string& name) const;

  /// All that a physics declares is defined as PHYSICS.NAME, which is how its own formulas find it.
  [[nodiscard]] std::string prefix() const { return instance.table().name + "."; }
  /// A formula that the plugin, not the case, wrote, with the place of the physics' key `name`.
  [[nodiscard]] Value own_formula(const std::string& name, const std::string& text) const;
};

/// Adds its fields, and defines its names. Every physics takes this step before any takes the next.
void declare_physics(Wiring& wiring, FamilyOf family_of);
void fill_arguments(Wiring& wiring);
/// Reads its `boundary` list, and gives each of its fields a topology.
void read_boundary(Wiring& wiring, const Topology& mesh);
void read_transports(Wiring& wiring);

// Parts of declare_physics.
void hear_traits(Wiring& wiring);
/// The definition of an input, if it is the capacity of a transport that has an amount.
std::optional<Definition> capacity_from_amount(Wiring& wiring, const std::string& input);

/// Defines the input, and each of its entries as INPUT_xx and so on.
void declare_matrix_input(Wiring& wiring, const std::string& input, Definition definition);
/// Adds the rows that follow that of its mean.
void add_matrix_arguments(Wiring& wiring, const std::string& input, Argument mean);

} // namespace thermovem
