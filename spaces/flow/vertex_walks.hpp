// The stream function at the vertices of own cells. It is exact there: the values at the ends of an
// edge differ by the flux through it, so each piece of the flow is walked from vertex to vertex.
#pragma once

#include "spaces/flow/shared_forest.hpp"
#include "spaces/flow/velocity_space.hpp"

namespace thermovem {

class VertexWalks {
public:
  explicit VertexWalks(const VelocitySpace& velocity);

  /// Of the vectors in the calls below.
  [[nodiscard]] int size() const { return static_cast<int>(steps_.size()); }
  [[nodiscard]] int place_of(int vertex) const { return places_[vertex]; }

  /// From a state. It is zero at the lowest vertex of each piece. The whole team calls it.
  [[nodiscard]] std::vector<double> at_vertices(std::span<const double> values) const;
  /// The transpose of that. The whole team calls it, and the members' gradients add up.
  void add_gradient(std::vector<double> by_psi, std::span<double> gradient) const;

private:
  /// How a vertex gets its value from the one before: by `sign` times the outflow through a side.
  /// The sign is zero for the first of a piece, and for a copy of another process's vertex.
  struct Step {
    int vertex, piece;
    Side side;
    double sign = 0;
    bool is_lowest = false;
  };

  /// Of all processes, with the step before each.
  std::vector<Step> walk(std::vector<int>& parents);

  const VelocitySpace& velocity_;
  int piece_count_ = 0;
  SharedForest forest_;
  std::vector<Step> steps_; ///< Its own nodes.
  std::vector<int> places_; ///< Of each vertex among them.
};

} // namespace thermovem
