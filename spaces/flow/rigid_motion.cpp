#include "spaces/flow/rigid_motion.hpp"

#include "framework/dense/matrix_vector.hpp"
#include "spaces/flow/velocity_space.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace thermovem {
namespace {

/// Two shifts and a spin.
constexpr int rigid_count = 3;
/// A motion is free if its normal velocity on the walls is below the root of this, as rounded
/// vertices and the arcs of a mesh file may leave it.
constexpr double free_below = 1e-8;

View as_row(const std::vector<double>& vector) {
  return {vector.data(), 1, static_cast<int>(vector.size()), 0};
}

MutableView as_row(std::span<double> vector) {
  return {vector.data(), 1, static_cast<int>(vector.size()), 0};
}

double product_of(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

void forbid(Matrix& gram, std::array<double, rigid_count> motion) {
  const View row{motion.data(), 1, rigid_count, rigid_count};
  multiply_add(transposed(row), row, gram);
}

} // namespace

std::vector<RigidMotion> unresisted_motions(const VelocitySpace& space,
                                            std::span<const char> cells) {
  const Geometry& geometry = space.geometry();
  const ShapedMesh& mesh = space.discretisation().mesh();
  const Point centre =
      geometry.origin(static_cast<int>(std::ranges::find(cells, 1) - cells.begin()));
  double radius = 0;
  for (int cell = 0; cell < std::ssize(cells); ++cell) {
    radius = std::max(radius, cells[cell] * length(geometry.path({cell, 0}).end - centre));
  }
  // The sum of the squares of all that a motion must not do.
  Matrix gram(rigid_count, rigid_count);
  for (int i = 0; i < rigid_count; ++i) {
    gram[i][i] = 1e-4 * free_below;
  }
  for (const auto& [side, condition, part] : space.field().boundary) {
    for (int end = 0; end < 2 && cells[side.cell] != 0 && condition->kind == Condition::Kind::slip;
         ++end) {
      const Path path = geometry.true_path(side);
      const std::optional<Point> slide = space.slide_of(space.node(side, end * space.degree()));
      const Point normal = slide ? Point{slide->y, -slide->x} : path.normal(end);
      forbid(gram, {normal.x, normal.y, cross(path.at(end) - centre, normal) / radius});
    }
  }
  if (mesh.radial) {
    forbid(gram, {*mesh.radial == 0 ? 1.0 : 0.0, *mesh.radial == 1 ? 1.0 : 0.0, 0});
  }
  if (mesh.radial || std::ranges::any_of(mesh.images, [&](const auto& pair) {
        const int cell = mesh.edges[pair.first].cells[0];
        return cells[cell] != 0 &&
               space.topology().opposite(side_of(mesh, pair.first, cell)).cell >= 0;
      })) {
    forbid(gram, {0, 0, 1});
  }

  // The largest column of the inverse lies along the smallest eigenvector.
  std::vector<RigidMotion> motions;
  for (Matrix inverse(rigid_count, rigid_count);;) {
    invert(gram, inverse);
    const int weakest =
        std::max({0, 1, 2}, [&](int a, int b) { return inverse[a][a] < inverse[b][b]; });
    if (!(inverse[weakest][weakest] > 1 / free_below)) {
      return motions;
    }
    std::array<double, rigid_count> motion{};
    std::transform(inverse[weakest], inverse[weakest] + rigid_count, motion.begin(),
                   [&](double entry) { return entry / inverse[weakest][weakest]; });
    motions.push_back({{motion[0], motion[1]}, motion[2] / radius, centre});
    forbid(gram, motion);
  }
}

void FreeMotions::add(const NodalSpace& space, std::vector<double> motion) {
  remove(motion);
  const Discretisation& discretisation = space.discretisation();
  const ProjectionLayout& layout = space.layout();
  std::vector<double> momentum(motion.size());
  Matrix local;
  for (const int cell : discretisation.domain().own_cells) {
    const std::span<const int> dofs = space.dofs().of_cell(cell);
    for (int c = 0; c < layout.components && !dofs.empty(); ++c) {
      const View values = discretisation.element(space.index(), cell)
                              .projections.column_range(layout.value(c), layout.value_count);
      gather(motion, dofs, local);
      const Matrix moments =
          local * values *
          weighted_products(discretisation.shape(cell), values.columns, values.columns);
      for (int i = 0; i < values.rows; ++i) {
        add_product(1, values.row_range(i, 1), moments.data, &momentum[dofs[i]]);
      }
    }
  }
  discretisation.team().sum(momentum);
  const double size = std::sqrt(product_of(motion, momentum));
  for (std::vector<double>* vector : {&motion, &momentum}) {
    std::ranges::transform(*vector, vector->begin(), [&](double entry) { return entry / size; });
  }
  motions_.push_back(std::move(motion));
  momenta_.push_back(std::move(momentum));
}

void FreeMotions::remove(std::span<double> values) const {
  for (std::size_t i = 0; i < motions_.size(); ++i) {
    thermovem::add(-product_of(momenta_[i], values), as_row(motions_[i]), as_row(values));
  }
}

/// Gaussian elimination picks, for each motion, the degree of freedom that it moves most, among
/// those that are a multiple of one unknown.
void FreeMotions::pin(int first_dof, Subspace& subspace) const {
  std::vector<std::vector<double>> left = motions_;
  for (auto motion = left.begin(); motion != left.end(); ++motion) {
    const auto moved = [&](int row) {
      const std::span<const Subspace::Term> terms = subspace.row(row);
      return terms.size() == 1 && terms[0].unknown < subspace.shared_count
                 ? std::abs((*motion)[first_dof + row])
                 : 0;
    };
    int best = 0;
    for (int row = 0; row + 1 < std::ssize(subspace.row_start); ++row) {
      best = moved(row) > moved(best) ? row : best;
    }
    for (auto later = motion + 1; later != left.end(); ++later) {
      thermovem::add(-(*later)[first_dof + best] / (*motion)[first_dof + best], as_row(*motion),
                     as_row(std::span(*later)));
    }
    subspace.drop(subspace.row(best)[0].unknown);
  }
}

} // namespace thermovem
