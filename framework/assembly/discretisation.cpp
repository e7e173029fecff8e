#include "framework/assembly/discretisation.hpp"

#include "framework/assembly/footprint.hpp"
#include "framework/support/memory.hpp"
#include "framework/support/parallel.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace thermovem {
namespace {

std::vector<Point> corner_offsets(const Domain& domain, int cell) {
  std::vector<Point> corners = domain.mesh.polygon(cell);
  for (Point& corner : corners) {
    corner = corner - domain.origin(cell);
  }
  return corners;
}

/// Equal for cells that differ by a shift and by round-off.
std::string congruence_key(const std::vector<Point>& corners, double area) {
  constexpr int bits = 42;
  const int exponent = std::ilogb(1.2345 * std::sqrt(area));
  const double quanta = std::ldexp(1.0, bits - exponent);
  std::string key = std::to_string(exponent);
  for (const Point corner : corners) {
    const std::array rounded{std::llrint(corner.x * quanta), std::llrint(corner.y * quanta)};
    key.append(reinterpret_cast<const char*>(rounded.data()), sizeof rounded);
  }
  return key;
}

} // namespace

Domain::Domain(const Mesh& on, const Team& members, int thread_count)
    : mesh(on), team(members), threads(thread_count), tree(on), owns(on.cell_count()) {
  const std::vector<int> owners = team.partition(mesh);
  for (const int cell : tree.cells()) {
    if (owners[cell] == team.rank()) {
      owns[cell] = 1;
      own_cells.push_back(cell);
    }
  }
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    areas.push_back(signed_area(mesh.polygon(cell)));
  }
}

CellPoint Domain::on_edge(int edge, int cell, double fraction) const {
  const std::span<const int> sides = mesh.edges_of(cell);
  const auto& ends = mesh.edges[edge].vertices;
  const Point position =
      fraction == 1 ? mesh.vertices[ends[1]] : mesh.vertices[ends[0]] + fraction * along(edge);
  return {cell, static_cast<int>(std::ranges::find(sides, edge) - sides.begin()), position};
}

Point Domain::along(int edge) const {
  const auto& ends = mesh.edges[edge].vertices;
  return mesh.vertices[ends[1]] - mesh.vertices[ends[0]];
}

Point Domain::normal(int edge, int cell) const {
  return (mesh.edges[edge].cells[0] == cell ? 1.0 : -1.0) * outward_normal({}, along(edge));
}

int Domain::inner_cell(int edge, std::span<const char> mask) const {
  const auto [left, right] = mesh.edges[edge].cells;
  const bool has_left = mask[left] != 0;
  const bool has_right = right >= 0 && mask[right] != 0;
  if (has_left == has_right) {
    return -1;
  }
  return has_left ? left : right;
}

bool needs_slopes(const Model& model, Variable variable) {
  if (!variable.is_state() || variable.derivative == Derivative::value ||
      variable.derivative == Derivative::rate) {
    return false;
  }
  return !model.fields()[variable.index].is_primary() || variable.derivative >= Derivative::xx;
}

std::vector<Variable> variables_of(Model& model, const Physics& physics) {
  std::vector<Expression> expressions;
  const auto collect = [&](const std::vector<Argument>& arguments) {
    for (const Argument& argument : arguments) {
      expressions.push_back(argument.expression);
    }
  };
  collect(physics.arguments);
  for (const BoundaryPart& part : physics.boundary) {
    collect(part.arguments);
  }
  return model.expressions().variables(expressions);
}

Discretisation::Discretisation(const Domain& domain, Model& model, const Spaces& spaces)
    : domain_(domain), model_(model), spaces_(spaces), order_(spaces.order()) {
  // Below this, waking a thread costs more than it saves.
  constexpr double work_for_a_thread = 1200;
  const double work = static_cast<double>(domain.own_cells.size()) * order_ * order_;
  threads_ = static_cast<int>(std::clamp(work / work_for_a_thread, 1.0, 1.0 * domain.threads));
  number_fields();
  team().together([&] { make_shapes(); });
}

double Discretisation::uniform(Variable variable, const State& state) const {
  return variable.kind == Variable::Kind::rate_factor ? state.rate_factor
                                                      : model_.uniform(variable);
}

void Discretisation::number_fields() {
  const auto map_of = [&](const Field& field, int first) {
    DofMap::Layout layout{order_, 0, polynomial_count(order_)};
    if (field.is_primary()) {
      layout = {order_, field.components(), spaces_.moment_count(field.components())};
    } else if (field.kind == Field::Kind::pressure) {
      layout.moments = polynomial_count(order_ - 1);
    }
    return DofMap(mesh(), domain_.tree.cells(), model_.physics()[field.physics].active, layout,
                  first);
  };
  std::map<const Field*, DofMap> maps;
  for (const bool streams : {false, true}) {
    size_ = extended_size_;
    for (const Field& field : model_.fields()) {
      if ((field.kind == Field::Kind::stream_function) == streams) {
        extended_size_ = maps.emplace(&field, map_of(field, extended_size_)).first->second.end();
      }
    }
  }
  for (auto& entry : maps) {
    maps_.push_back(std::move(entry.second));
  }
}

void Discretisation::make_shapes() {
  for (const Physics& physics : model_.physics()) {
    slopes_ = slopes_ || std::ranges::any_of(variables_of(model_, physics), [&](Variable variable) {
                return needs_slopes(model_, variable);
              });
  }
  std::unordered_map<std::string, int> known;
  std::vector<std::pair<int, Spaces::Needs>> examples;
  shape_of_.assign(mesh().cell_count(), -1);
  for (const int cell : domain_.own_cells) {
    const auto [found, is_new] = known.try_emplace(
        congruence_key(corner_offsets(domain_, cell), domain_.areas[cell]), examples.size());
    if (is_new) {
      examples.emplace_back(cell, Spaces::Needs{.slopes = slopes_});
    }
    shape_of_[cell] = found->second;
    Spaces::Needs& needs = examples[found->second].second;
    for (const DofMap& map : maps_) {
      needs.scalar = needs.scalar || (map.components() == 1 && map.has_cell(cell));
      needs.velocity = needs.velocity || (map.components() == dimension && map.has_cell(cell));
    }
  }
  double bytes = 0;
  for (const auto& [cell, needs] : examples) {
    bytes += shape_bytes(spaces_, static_cast<int>(mesh().edges_of(cell).size()), needs);
  }
  require_memory(bytes, fmt::format("storing the projections of {} cells", examples.size()));
  shapes_.resize(examples.size());
  parallel_for(static_cast<int>(examples.size()), threads_, [&](int index, int) {
    const auto [cell, needs] = examples[index];
    try {
      shapes_[index] = spaces_.make_shape(corner_offsets(domain_, cell), needs);
    } catch (const InputError& error) {
      const Point where = centroid(mesh().polygon(cell));
      throw InputError(fmt::format("the cell at ({:g}, {:g}) {}", where.x, where.y, error.what()));
    }
  });
}

} // namespace thermovem
