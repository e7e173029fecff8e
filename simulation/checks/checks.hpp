// Looks at a converged solution for reasons to doubt it, and gives them to the monitor as warnings.
// The whole team makes every call.
#pragma once

#include "simulation/measures/quantities.hpp"

namespace thermovem {

/// `out_of_bounds`: a scalar leaves the range that its data allow.
class BoundsCheck {
public:
  /// In a run in time, the first call is for the initial state, which counts among the data. A
  /// state that is not seen in the results only keeps track of the data.
  void inspect(Snapshot& snapshot, PhysicsTerms& terms, bool in_time, bool is_seen);

private:
  /// One end of a field's range, times the sign that makes it the upper one.
  struct Reach {
    double justified = -INFINITY;
    int steps_beyond = 0;
  };
  std::map<std::pair<int, int>, Reach> reaches_; ///< By field and sign.
};

/// `unresolved`: the mesh is too coarse for a field.
void check_resolution(Snapshot& snapshot, PhysicsTerms& terms);
/// Part of that: round walls in three dimensions that have too few faces.
void check_flat_faces(const Equations& equations);

/// `corner`: a reported flow depends on a jump of the prescribed values.
void check_corners(Snapshot& snapshot, PhysicsTerms& terms, std::span<const ReportedFlow> flows,
                   const Summary& summary);

/// `model`: the case is probably not what was meant.
void check_model(Snapshot& snapshot, PhysicsTerms& terms, const Summary& summary);

/// A mask of the cells that touch a jump of the field's prescribed values. The solution is singular
/// there on any mesh, which check_corners() answers for. Only own cells are marked, and it needs
/// no team.
std::vector<char> cells_at_jumps(const Discretisation& discretisation, int field);

} // namespace thermovem
