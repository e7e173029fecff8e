#include "solvers/multigrid/layout.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace thermovem::multigrid {
namespace {

using Triplets = std::vector<Eigen::Triplet<double>>;

Rows from_triplets(std::size_t rows, std::size_t columns, const Triplets& entries) {
  Rows matrix(static_cast<int>(rows), static_cast<int>(columns));
  matrix.setFromTriplets(entries.begin(), entries.end());
  return matrix;
}

Position mean_of(const AnyMesh& mesh, std::span<const int> vertices) {
  Position mean{};
  for (const int vertex : vertices) {
    mean = mean + (1.0 / static_cast<double>(vertices.size())) * mesh.vertex(vertex);
  }
  return mean;
}

/// A face's normal out of one of its cells, and the weights of its corners in the mean over it of
/// a linear function.
struct FaceMean {
  Position normal;
  std::vector<double> weights;
};

FaceMean face_mean(const AnyMesh& mesh, int facet, int cell) {
  const std::span<const int> corners = mesh.corners_of(facet);
  const std::size_t count = corners.size();
  const Position middle = mean_of(mesh, corners);
  std::vector<Position> fan;
  Position sum{};
  for (std::size_t i = 0; i < count; ++i) {
    sum = sum + fan.emplace_back(cross(mesh.vertex(corners[i]) - middle,
                                       mesh.vertex(corners[(i + 1) % count]) - middle));
  }
  FaceMean face{(mesh.cells_of(facet)[0] == cell ? 1.0 : -1.0) * unit(sum), {}};
  for (std::size_t i = 0; i < count; ++i) {
    const double share = dot(fan[i] + fan[(i + count - 1) % count], sum) / dot(sum, sum);
    face.weights.push_back((share + 1.0 / static_cast<double>(count)) / 3);
  }
  return face;
}

class LayoutBuilder {
public:
  LayoutBuilder(const Discretisation& discretisation, const Numbering& numbering,
                const CoarseSpace& coarse, int subspace)
      : mesh_(discretisation.mesh()), coarse_(coarse), subspace_(numbering.subspaces()[subspace]),
        map_(discretisation.dofs(subspace_.field)), places_(coarse.size, -1) {
    for (const FluxLink& link : coarse.links) {
      if (link.field == subspace_.field) {
        links_.push_back(&link);
      }
    }
    for (int unknown = 0; unknown < subspace_.shared_count; ++unknown) {
      for (const Subspace::Term& term : coarse.prolongation[numbering.number(subspace, unknown)]) {
        places_[term.unknown] = 0;
      }
    }
  }

  FieldLayout build() {
    list_unknowns();
    describe_vertices();
    describe_fluxes();
    return std::move(layout_);
  }

private:
  void list_unknowns() {
    constexpr int flux = 1;
    constexpr int multiplier = 2;
    for (const FluxLink* link : links_) {
      places_[link->flux] = flux;
      for (const int unknown : link->multipliers) {
        if (unknown >= 0) {
          places_[unknown] = multiplier;
        }
      }
    }
    const std::array lists{&layout_.nodal, &layout_.fluxes, &layout_.multipliers};
    for (int unknown = 0; unknown < coarse_.size; ++unknown) {
      if (places_[unknown] >= 0) {
        Indices& list = *lists[places_[unknown]];
        places_[unknown] = static_cast<int>(list.size());
        list.push_back(unknown);
      }
    }
  }

  [[nodiscard]] int first_dof(int cell, int vertex) const {
    const std::array counts{static_cast<int>(mesh_.vertices_of(cell).size()),
                            static_cast<int>(mesh_.edges_of(cell).size()),
                            static_cast<int>(mesh_.facets_of(cell).size())};
    return map_.of_cell(cell)[map_.layout().first_node(counts, 0, vertex) * map_.components()];
  }

  /// Calls visit(place of a nodal unknown, component, how far it moves that).
  template <class Visit> void for_each_unknown(int cell, int vertex, Visit visit) const {
    for (int c = 0; c < map_.components(); ++c) {
      for (const Subspace::Term& term : subspace_.row(first_dof(cell, vertex) + c - map_.first())) {
        visit(places_[coarse_.prolongation[term.unknown][0].unknown], c, term.factor);
      }
    }
  }

  void describe_vertices() {
    const std::size_t count = layout_.nodal.size();
    layout_.vertices.resize(count);
    layout_.axes.resize(count);
    Vector largest = Vector::Zero(static_cast<int>(count));
    for (int cell = 0; cell < mesh_.cell_count(); ++cell) {
      for (int vertex = 0; map_.has_cell(cell) && vertex < std::ssize(mesh_.vertices_of(cell));
           ++vertex) {
        for_each_unknown(cell, vertex, [&](int place, int component, double factor) {
          layout_.vertices[place] = first_dof(cell, vertex);
          if (std::abs(factor) > std::abs(largest[place])) {
            largest[place] = factor;
            layout_.axes[place] = component;
          }
        });
      }
    }
    layout_.signs = largest.unaryExpr([](double factor) { return factor < 0 ? -1.0 : 1.0; });
  }

  void describe_fluxes() {
    Triplets normals;
    Triplets following;
    Triplets inflows;
    layout_.volumes.resize(std::ssize(links_));
    for (std::size_t i = 0; i < links_.size(); ++i) {
      const FluxLink& link = *links_[i];
      const int row = places_[link.flux];
      const auto [cell, other] = subspace_.fluxes[i].cells;
      const FaceMean face = face_mean(mesh_, link.facet, cell);
      const std::span<const int> corners = mesh_.corners_of(link.facet);
      const std::span<const int> vertices = mesh_.vertices_of(cell);
      for (std::size_t corner = 0; corner < corners.size(); ++corner) {
        const auto vertex = std::ranges::find(vertices, corners[corner]) - vertices.begin();
        for_each_unknown(cell, static_cast<int>(vertex), [&](int place, int c, double factor) {
          if (const double part = factor * face.normal[c]; std::abs(part) > negligible_cosine) {
            normals.emplace_back(row, place, part);
            following.emplace_back(row, place, part * face.weights[corner]);
          }
        });
      }
      const auto depth = [&](int of) {
        return std::abs(
            dot(mean_of(mesh_, mesh_.vertices_of(of)) - mean_of(mesh_, corners), face.normal));
      };
      // The cell beyond a periodic side lies elsewhere, and is taken to be as deep as this one.
      const bool touches = std::ranges::count(mesh_.cells_of(link.facet), other) > 0;
      const double distance = depth(cell) + (other < 0 ? 0 : depth(touches ? other : cell));
      layout_.volumes[row] = link.area * std::max(distance, least_depth * std::sqrt(link.area));
      for (const int side : {0, 1}) {
        if (link.multipliers[side] >= 0) {
          inflows.emplace_back(places_[link.multipliers[side]], row,
                               side == 0 ? -link.area : link.area);
        }
      }
    }
    layout_.normals = from_triplets(links_.size(), layout_.nodal.size(), normals);
    layout_.following = from_triplets(links_.size(), layout_.nodal.size(), following);
    layout_.inflows = from_triplets(layout_.multipliers.size(), links_.size(), inflows);
  }

  /// Below this it is the round-off of a right angle.
  static constexpr double negligible_cosine = 1e-10;
  /// As a share of a face's width. The middle of a cell that is not convex may lie in its plane.
  static constexpr double least_depth = 1e-4;

  const AnyMesh& mesh_;
  const CoarseSpace& coarse_;
  const Subspace& subspace_;
  const DofMap& map_;
  std::vector<const FluxLink*> links_; ///< In the order of the subspace's fluxes.
  Indices places_;                     ///< Of each of the field's unknowns, in its list.
  FieldLayout layout_;
};

} // namespace

std::vector<FieldLayout> lay_out(const Discretisation& discretisation, const Numbering& numbering,
                                 const CoarseSpace& coarse) {
  std::vector<FieldLayout> fields;
  for (int s = 0; s < std::ssize(numbering.subspaces()); ++s) {
    if (const Subspace& subspace = numbering.subspaces()[s];
        !subspace.is_multiplier && subspace.shared_count > 0) {
      fields.push_back(LayoutBuilder(discretisation, numbering, coarse, s).build());
    }
  }
  return fields;
}

} // namespace thermovem::multigrid
