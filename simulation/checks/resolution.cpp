// The diffusive flux of the true solution is continuous across the cells' sides. How far that of
// the computed one jumps, against the flux itself, is a measure of the error in the gradient.
#include "framework/assembly/input_range.hpp"
#include "simulation/checks/checks.hpp"
#include "spaces/nodal_space.hpp"
#include "spaces/quadrature.hpp"
#include "spaces/solid/solid_quadrature.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// Heat flows and forces err by about the square of this measure, or less: here by some per cent.
/// A field that is all noise has about 0.5.
constexpr double largest_relative_jump = 0.2;
/// A larger mesh is sampled. So many facets give the measure to a few per cent.
constexpr int most_facets = 1500;
/// A flux is round-off or the solver's error if it changes the field across a cell by less than
/// this share of its level, or is below this share of the pressure.
constexpr double noise_of_level = 1e-5;
constexpr double noise_of_pressure = 1e-10;

/// The rows of the sampled values. The flux of each component along each axis follows them.
enum Sampled { diffusivity, level, multiplier, first_flux };

std::vector<Expression> flux_formulas(Model& model, PhysicsTerms& terms, int index) {
  Expressions& e = model.expressions();
  const Field& field = model.fields()[index];
  const std::vector<Expression> arguments = continuum_arguments(model, field.physics);
  std::vector<Expression> level_arguments = arguments;
  remove_gradient(model, index, level_arguments);
  std::vector formulas{terms.interior(field.physics, field.result, arguments), e.constant(0),
                       field.multiplier < 0 ? e.constant(0)
                                            : components_of(model, field.multiplier)[0]};
  for (int c = 0; c < field.components; ++c) {
    formulas[level] =
        e.add(formulas[level], e.apply(Operation::abs, components_of(model, index)[c]));
    for (int axis = 0; axis < model.dimension(); ++axis) {
      const int row = flux_row(field, c, axis);
      formulas.push_back(e.subtract(terms.interior(field.physics, row, arguments),
                                    terms.interior(field.physics, row, level_arguments)));
    }
  }
  return formulas;
}

/// Two points of a side, of an edge in the order of `sense`.
std::array<Position, 2> pair_on(const Geometry& geometry, Side side, bool sense) {
  const std::vector<double>& places = gauss_rule(2).points;
  if (geometry.dimension() == 2) {
    const Path path = geometry.path(side);
    return {path.at(places[sense ? 0 : 1]), path.at(places[sense ? 1 : 0])};
  }
  Rule rule;
  face_rule(geometry.face(side), 2, rule);
  return {rule.points.front(), rule.points.back()};
}

/// For each chosen facet: two points on one side, then the same two on the other.
std::vector<Location> facing_points(const Discretisation& discretisation, int field) {
  const Topology& topology = *discretisation.field(field).topology;
  const Geometry& geometry = discretisation.geometry();
  const std::vector<char> own_singular = cells_at_jumps(discretisation, field);
  std::vector<double> singular(own_singular.begin(), own_singular.end());
  discretisation.team().max(singular);
  // Steps of the golden ratio spread the choice evenly, whatever the pattern of the numbering.
  constexpr double golden = 0.6180339887498949;
  const double share = static_cast<double>(most_facets) / topology.facet_count();
  std::vector<Location> points;
  for (int facet = 0; facet < topology.facet_count(); ++facet) {
    const auto [one, other] = topology.sides(facet);
    if (other.cell < 0 || singular[one.cell] != 0 || singular[other.cell] != 0 ||
        golden * facet - std::floor(golden * facet) >= share) {
      continue;
    }
    for (const Side side : {one, other}) {
      for (const Position position : pair_on(geometry, side, side == one)) {
        // Just inside, so that a coefficient that jumps at the side is this cell's.
        Location& point = points.emplace_back(Location{side.cell, side.index, position});
        point.position = position - 1e-7 * geometry.width(side) * geometry.normal(point);
      }
    }
  }
  return points;
}

struct Jumps {
  double jump = 0, flux = 0, noise = 0; ///< Sums of squares, each over the diffusivity.
  double worst = 0;
  Position worst_place;
};

Jumps sum_jumps(const Geometry& geometry, std::span<const Location> points,
                const PointValues& found) {
  const int dimension = geometry.dimension();
  const int components = static_cast<int>(found.size() - first_flux) / dimension;
  Jumps sums;
  for (std::size_t a = 0; a < points.size(); a += a % 2 == 0 ? 1 : 3) {
    const std::size_t b = a + 2;
    const Position normal = geometry.normal(points[a]);
    const double area =
        std::min(geometry.measure(points[a].cell), geometry.measure(points[b].cell));
    const double scale = std::max(found[diffusivity][a], found[diffusivity][b]);
    Position jumps;
    double flux = 0;
    for (int c = 0; c < components; ++c) {
      for (int axis = 0; axis < dimension; ++axis) {
        const std::vector<double>& row = found[first_flux + dimension * c + axis];
        jumps[c] += 0.5 * normal[axis] * (row[a] - row[b]);
        // A shear stress stands in the tensor twice.
        flux += 0.5 * (row[a] * row[a] + row[b] * row[b]) / std::min(components, 2);
      }
    }
    // The pressure may make up for a jump of the normal stress, so only the shear counts.
    const double jump = length(components == 1 ? jumps : cross(jumps, normal));
    const double noise = noise_of_level * scale * found[level][a] / width_of(area, dimension) +
                         noise_of_pressure * std::abs(found[multiplier][a]);
    if (const double weight = area / scale; std::isfinite(weight * (flux + noise))) {
      sums.jump += weight * jump * jump;
      sums.flux += weight * flux;
      sums.noise += weight * noise * noise;
      sums.worst_place = weight * jump * jump > sums.worst ? points[a].position : sums.worst_place;
      sums.worst = std::max(sums.worst, weight * jump * jump);
    }
  }
  return sums;
}

/// A quadratic cannot follow a velocity's parabola across a thin cell that bends, though its
/// stresses still match. A temperature is nearly linear across such a cell.
void check_bent_cells(Snapshot& snapshot, int field) {
  // Of a cell's area. A journal bearing's load is 0.5 % off at 0.05, and 9 % at 0.2.
  constexpr double largest_bulge = 0.12;
  const Discretisation& discretisation = snapshot.equations().discretisation();
  if (discretisation.dimension() == 3 || discretisation.order() > 2 ||
      discretisation.field(field).multiplier < 0) {
    return;
  }
  const ShapedMesh& mesh = *discretisation.mesh().plane();
  for (const auto& arc : mesh.arcs) {
    const Path path = path_of_edge(mesh, mesh.arcs, arc.first);
    const double bulge = 2.0 / 3 * std::abs(cross(path.offset(0.5)[0], path.end - path.start));
    for (const int cell : mesh.edges[arc.first].cells) {
      if (cell >= 0 && discretisation.dofs(field).has_cell(cell) &&
          bulge > largest_bulge * discretisation.geometry().measure(cell)) {
        snapshot.equations().setup().monitor.warn(
            "bent cells",
            {"unresolved",
             fmt::format("The cell {} is too thin for the bend of its edge at order {}. Shorten "
                         "the edges there, or raise discretisation.order to 3.",
                         discretisation.describe(path.at(0.5)), discretisation.order())});
        return;
      }
    }
  }
}

} // namespace

void check_resolution(Snapshot& snapshot, PhysicsTerms& terms) {
  const Discretisation& discretisation = snapshot.equations().discretisation();
  Model& model = discretisation.model();
  check_flat_faces(snapshot.equations());
  for (const int index : fields_of(model, snapshot.equations().setup().sweep_order)) {
    check_bent_cells(snapshot, index);
    const std::vector<Location> points = facing_points(discretisation, index);
    const Sampler sampler(discretisation, flux_formulas(model, terms, index));
    const Jumps sums =
        sum_jumps(discretisation.geometry(), points, snapshot.sample(sampler, points));
    const double measure = std::sqrt(sums.jump / (sums.flux + sums.noise));
    if (!(measure > largest_relative_jump)) {
      continue;
    }
    const Field& field = model.fields()[index];
    snapshot.equations().setup().monitor.warn(
        "resolution of " + field.name,
        {"unresolved",
         fmt::format(
             "The mesh is too coarse for {}: its gradient jumps from cell to cell by {:.0f} % "
             "of its size, most of all {}. Refine or grade the mesh there, or raise "
             "discretisation.order, and compare with `thermovem study`.{}",
             field.name, 200 * measure, discretisation.describe(sums.worst_place),
             field.multiplier < 0
                 ? ""
                 : " If the fluid should be at rest, this motion is the error of a force "
                   "that the pressure alone should balance.")});
  }
}

} // namespace thermovem
