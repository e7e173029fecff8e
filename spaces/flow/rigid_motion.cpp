#include "spaces/flow/rigid_motion.hpp"

#include "framework/dense/matrix_vector.hpp"
#include "framework/support/team.hpp"
#include "spaces/flow/velocity_space.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace thermovem {
namespace {

/// Three shifts and three spins. A plane forbids half of them.
constexpr int rigid_count = 6;
/// A motion is free if its normal velocity on the walls is below the root of this, as rounded
/// vertices and the arcs of a mesh file may leave it.
constexpr double free_below = 1e-8;

View as_row(const std::vector<double>& vector) {
  return {vector.data(), 1, static_cast<int>(vector.size()), 0};
}

MutableView as_row(std::span<double> vector) {
  return {vector.data(), 1, static_cast<int>(vector.size()), 0};
}

void forbid(Matrix& gram, Position shift, Position spin) {
  const std::array motion{shift.x, shift.y, shift.z, spin.x, spin.y, spin.z};
  const View row{motion.data(), 1, rigid_count, rigid_count};
  multiply_add(transposed(row), row, gram);
}

/// Points of a slip wall, each with a direction in which the fluid there cannot move.
std::vector<std::array<Position, 2>> held_directions(const VelocitySpace& space, Side side) {
  std::vector<std::array<Position, 2>> held;
  const SideNodes nodes(space, side);
  for (const SideNodes::Ridge& ridge : nodes.ridges()) {
    Position normal = ridge.normal;
    if (const VelocitySpace::Slide* slide = space.slide_of(nodes.dofs()[ridge.nodes[0]])) {
      for (const Position direction : *slide) {
        normal = normal - dot(normal, direction) * direction;
      }
    }
    held.push_back({nodes.position(ridge.nodes[0]), unit(normal)});
  }
  if (space.geometry().dimension() == 3) {
    held.push_back({space.geometry().middle(side).position, space.geometry().normal(side)});
  }
  return held;
}

} // namespace

std::vector<RigidMotion> unresisted_motions(const VelocitySpace& space,
                                            std::span<const char> cells) {
  const Geometry& geometry = space.geometry();
  const AnyMesh& mesh = space.discretisation().mesh();
  const Position centre =
      geometry.origin(static_cast<int>(std::ranges::find(cells, 1) - cells.begin()));
  double radius = 0;
  for (int cell = 0; cell < std::ssize(cells); ++cell) {
    radius =
        std::max(radius, cells[cell] * length(mesh.vertex(mesh.vertices_of(cell)[1]) - centre));
  }
  // The sum of the squares of all that a motion must not do.
  Matrix gram(rigid_count, rigid_count);
  const Domain& domain = space.discretisation().domain();
  for (const auto& [side, condition, part] : space.field().boundary) {
    if (cells[side.cell] != 0 && domain.owns[side.cell] != 0 &&
        condition->kind == Condition::Kind::slip) {
      for (const auto& [position, normal] : held_directions(space, side)) {
        forbid(gram, normal, (1 / radius) * cross(position - centre, normal));
      }
    }
  }
  domain.team.sum({gram.data, std::size_t{rigid_count} * rigid_count});
  for (int i = 0; i < rigid_count; ++i) {
    gram[i][i] += 1e-4 * free_below;
  }
  constexpr std::array<Position, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  if (mesh.dimension() == 2) {
    forbid(gram, axes[2], {});
    forbid(gram, {}, axes[0]);
    forbid(gram, {}, axes[1]);
  }
  if (mesh.radial()) {
    forbid(gram, axes[*mesh.radial()], {});
    forbid(gram, {}, axes[2]);
  }
  // A periodic flow can spin only about its period.
  for (const auto& [facet, image] : mesh.images()) {
    const Side side = side_of(mesh, facet, mesh.cells_of(facet)[0]);
    if (cells[side.cell] != 0 && space.topology().opposite(side).cell >= 0) {
      const Position period =
          mesh.vertex(mesh.corners_of(image).back()) - mesh.vertex(mesh.corners_of(facet)[0]);
      for (const Position axis : axes) {
        forbid(gram, {}, cross(unit(period), axis));
      }
    }
  }
  // The largest column of the inverse lies along the smallest eigenvector.
  std::vector<RigidMotion> motions;
  for (Matrix inverse(rigid_count, rigid_count);;) {
    invert(gram, inverse);
    const int weakest =
        std::max({0, 1, 2, 3, 4, 5}, [&](int a, int b) { return inverse[a][a] < inverse[b][b]; });
    if (!(inverse[weakest][weakest] > 1 / free_below)) {
      return motions;
    }
    std::array<double, rigid_count> motion{};
    std::transform(inverse[weakest], inverse[weakest] + rigid_count, motion.begin(),
                   [&](double entry) { return entry / inverse[weakest][weakest]; });
    const Position shift{motion[0], motion[1], motion[2]};
    const Position spin{motion[3], motion[4], motion[5]};
    motions.push_back({shift, (1 / radius) * spin, centre});
    forbid(gram, shift, spin);
  }
}

void FreeMotions::add(const NodalSpace& space, std::vector<double> motion) {
  remove(space, motion);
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
  space.halo().sum(space.part(momentum));
  const double size = std::sqrt(space.product(motion, momentum));
  for (std::vector<double>* vector : {&motion, &momentum}) {
    std::ranges::transform(*vector, vector->begin(), [&](double entry) { return entry / size; });
  }
  motions_.push_back(std::move(motion));
  momenta_.push_back(std::move(momentum));
}

void FreeMotions::remove(const Space& space, std::span<double> values) const {
  for (std::size_t i = 0; i < motions_.size(); ++i) {
    thermovem::add(-space.product(momenta_[i], values), as_row(motions_[i]), as_row(values));
  }
}

void FreeMotions::remove_transposed(const Space& space, std::span<double> gradient) const {
  for (std::size_t i = 0; i < motions_.size(); ++i) {
    thermovem::add(-space.product(motions_[i], gradient), as_row(momenta_[i]), as_row(gradient));
  }
}

/// Gaussian elimination picks, for each motion, the degree of freedom that it moves most, among
/// those that are a multiple of one unknown.
void FreeMotions::pin(const Space& space, Subspace& subspace) const {
  const int first_dof = space.dofs().first();
  const Halo& halo = space.halo();
  std::vector<std::vector<double>> left = motions_;
  for (auto motion = left.begin(); motion != left.end(); ++motion) {
    const auto moved = [&](int row) {
      const std::span<const Subspace::Term> terms = subspace.row(row);
      return halo.owns(row) && terms.size() == 1 && terms[0].unknown < subspace.shared_count
                 ? std::abs((*motion)[first_dof + row])
                 : 0;
    };
    int best = 0;
    for (int row = 0; row + 1 < std::ssize(subspace.row_start); ++row) {
      best = moved(row) > moved(best) ? row : best;
    }
    // The finder tells the unknown's mark, and how far the motions that are left move it.
    const int finder = rank_of_max(halo.team(), moved(best));
    const auto name_of = [&](int mark) {
      return static_cast<double>(mark < 0 ? mark : halo.key(mark));
    };
    std::vector<double> found;
    for (auto other = motion; other != left.end(); ++other) {
      found.push_back((*other)[first_dof + best]);
    }
    found.push_back(moved(best) > 0 ? name_of(subspace.marks[subspace.row(best)[0].unknown]) : 0);
    copy_from(halo.team(), finder, found);
    for (auto later = motion + 1; later != left.end(); ++later) {
      thermovem::add(-found[later - motion] / found[0], as_row(*motion), as_row(std::span(*later)));
    }
    const auto pinned = std::ranges::find(subspace.marks, found.back(), name_of);
    if (pinned != subspace.marks.end()) {
      subspace.drop(static_cast<int>(pinned - subspace.marks.begin()));
    }
  }
}

} // namespace thermovem
