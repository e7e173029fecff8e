#include "geo/groups.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

namespace thermovem::outline {
namespace {

/// A longer list would hide the rest of the log.
constexpr std::size_t most_listed = 24;

/// As in "x = 0, y 0 to 2, z 0 to 1". Gmsh's own boxes are padded, so the nodes give it.
std::string whereabouts(int dimension, int entity) {
  std::vector<std::size_t> nodes;
  std::vector<double> coordinates, unused;
  gmsh::model::mesh::getNodes(nodes, coordinates, unused, dimension, entity, true, false);
  std::array<double, 3> low{HUGE_VAL, HUGE_VAL, HUGE_VAL}, high{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  for (std::size_t i = 0; i < coordinates.size(); ++i) {
    low[i % 3] = std::min(low[i % 3], coordinates[i]);
    high[i % 3] = std::max(high[i % 3], coordinates[i]);
  }
  const double noise = 1e-9 * std::hypot(high[0] - low[0], high[1] - low[1], high[2] - low[2]);
  const auto shown = [&](double value) { return std::abs(value) <= noise ? 0 : value; };
  std::string text;
  for (int axis = 0; axis < (dimension == 1 ? 2 : 3); ++axis) {
    text += fmt::format("{}{} ", axis == 0 ? "" : ", ", "xyz"[axis]);
    text += high[axis] - low[axis] <= noise
                ? fmt::format("= {:.4g}", shown(low[axis]))
                : fmt::format("from {:.4g} to {:.4g}", shown(low[axis]), shown(high[axis]));
  }
  return text;
}

} // namespace

std::vector<int> entities_of(int dimension) {
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dimension);
  std::vector<int> tags(entities.size());
  std::ranges::transform(entities, tags.begin(), [](auto entity) { return entity.second; });
  return tags;
}

Groups groups_of(int dimension) {
  gmsh::vectorpair groups;
  gmsh::model::getPhysicalGroups(groups, dimension);
  Groups named, numbered;
  for (const auto& group : groups) {
    std::vector<int> entities;
    std::string name;
    gmsh::model::getEntitiesForPhysicalGroup(dimension, group.second, entities);
    gmsh::model::getPhysicalName(dimension, group.second, name);
    for (const int entity : entities) {
      numbered[std::to_string(std::abs(group.second))].insert(std::abs(entity));
      named[name].insert(std::abs(entity));
    }
  }
  named.erase("");
  named.merge(numbered);
  return named;
}

void number_unless_named(int dimension, std::vector<std::string>& notices) {
  if (!groups_of(dimension).empty()) {
    return;
  }
  const std::vector<int> entities = entities_of(dimension);
  std::string text = fmt::format("its {} have no names, so they answer to their numbers:",
                                 std::array{"curves", "surfaces", "volumes"}[dimension - 1]);
  for (std::size_t i = 0; i < entities.size(); ++i) {
    gmsh::model::addPhysicalGroup(dimension, {entities[i]}, entities[i]);
    if (i < most_listed) {
      text += fmt::format("\n  {}: {}", entities[i], whereabouts(dimension, entities[i]));
    }
  }
  if (entities.size() > most_listed) {
    text += fmt::format("\n  and {} more; to see them all, write a .vtu file with `thermovem mesh "
                        "convert` and open it in ParaView",
                        entities.size() - most_listed);
  }
  if (entities.size() > 1) {
    notices.push_back(text);
  }
}

} // namespace thermovem::outline
