// A field's nodes on one side of a cell, and how they relate to functions on it. It serves for any
// cell, also one of which this process has no shape.
#pragma once

#include "spaces/field_space.hpp"

#include <optional>

namespace thermovem {

class SideNodes {
public:
  /// In three dimensions, the cell's outline saves time if the caller has it.
  SideNodes(const FieldSpace& space, Side side, const Outline* outline = nullptr);

  /// The first component of each node, in the order of its Trace: along an edge, or round a face
  /// and then the face's moments.
  [[nodiscard]] const std::vector<int>& dofs() const { return dofs_; }
  [[nodiscard]] int size() const { return static_cast<int>(dofs_.size()); }
  /// The nodes that are points, which come first.
  [[nodiscard]] int point_count() const;
  [[nodiscard]] Position position(int node) const;

  /// Appends the points from which a function is interpolated, and returns their number.
  int add_samples(std::vector<Location>& points);
  /// From a function's values there to those of the nodes.
  void interpolate(const double* at_samples, double* at_nodes) const;

  /// The nodes' functions as forms see them: a row for each node, and a column for each point.
  [[nodiscard]] Matrix functions_at(std::span<const Location> points) const;
  /// The nodal values of a function of order 1: a row for each node, and a column for each corner.
  [[nodiscard]] Matrix from_corners() const;
  [[nodiscard]] int corner_dof(int corner) const { return dofs_[corner * space_->degree()]; }

  /// Where the side meets another: an end of an edge, or an edge of a face.
  struct Ridge {
    int entity;                   ///< In the field's topology.
    std::vector<int> nodes;       ///< In an order that is the same from both sides.
    std::vector<Position> beside; ///< Next to each of them, just inside this side.
    Position normal;              ///< That of the true surface.
    double extent;                ///< The length of an edge; 1 for a point.
  };
  [[nodiscard]] std::vector<Ridge> ridges() const;

private:
  [[nodiscard]] bool is_face() const { return solid_ != nullptr; }
  [[nodiscard]] const FlatFace& face() const { return solid_->faces[side_.index]; }

  const FieldSpace* space_;
  Side side_;
  std::vector<int> dofs_;
  std::shared_ptr<const Polyhedron> solid_;
  Matrix moments_; ///< Of a face, from the values at the samples that are not nodes.
};

} // namespace thermovem
