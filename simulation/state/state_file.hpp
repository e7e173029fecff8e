// State files. The format is described in docs/solving.md.
#pragma once

#include "solvers/time_stepper.hpp"

namespace thermovem {

/// A state with all that is needed to read it without its case.
struct StoredState {
  struct StoredField {
    std::string name;
    std::int32_t kind = 0;           ///< SpaceKind.
    std::vector<std::int32_t> start; ///< Where each cell begins in the next two.
    std::vector<double> values;      ///< Each cell's degrees of freedom.
    std::vector<double> rates;       ///< The same, or empty.
  };

  std::string origin; ///< For messages.
  std::int32_t order = 0;
  std::int32_t step_number = 0;
  double time = 0, next_step = 0;
  std::vector<Point> vertices;
  std::vector<std::int32_t> cell_start, cell_vertices;
  std::vector<StoredField> fields;

  // Since version 2.
  struct StoredArc {
    std::int32_t corner = 0; ///< The place in cell_vertices at which the curved side starts.
    Bulge bulge;
  };
  std::int32_t radial = -1; ///< See ShapedMesh; -1 in a plane.
  std::vector<StoredArc> arcs{};
  Named<double> integrals{}; ///< The quantities that are integrals over time.

  /// Since version 3: polyhedra, without their names, instead of the plane mesh above.
  SolidMesh solid{};

  [[nodiscard]] int dimension() const { return solid.cell_count() > 0 ? 3 : 2; }
};

/// The whole team calls it, and each member gets all of it.
StoredState capture_state(const Equations& equations, const Clock& clock);
std::string encode_state(const StoredState& state);
/// Refuses bytes that are not a whole state file of a known version.
StoredState decode_state(std::string_view bytes, const std::string& origin);

/// Copies the fields or, from another mesh or order, interpolates them. A steady plane state is
/// the same at every z of a 3D mesh. Those in `optional` may be
/// missing from the stored state, and then keep their values.
Clock restore_state(const StoredState& state, Equations& equations,
                    const std::vector<int>& optional);

} // namespace thermovem
