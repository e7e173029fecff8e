#include "framework/names/mesh_parts.hpp"

#include "framework/kernel/mesh/names.hpp"
#include "framework/support/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

namespace thermovem {
namespace {

const std::vector<int>& part_named(const std::map<std::string, std::vector<int>>& parts,
                                   const Value& name, const std::string& kind,
                                   const std::string& kinds, std::string advice) {
  if (const auto found = parts.find(name.text); found != parts.end()) {
    return found->second;
  }
  std::vector<std::string> known;
  known.reserve(parts.size());
  for (const auto& part : parts) {
    known.push_back(part.first);
  }
  if (parts.empty()) {
    advice += fmt::format("; name them by conditions in [mesh.{}]", kinds);
  }
  name.fail(fmt::format("the mesh has no {} '{}'; {}{}", kind, name.text,
                        suggest(name.text, known, kinds), advice));
}

void make_sorted_set(std::vector<int>& indices) {
  std::ranges::sort(indices);
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
}

} // namespace

std::vector<Value> name_list(const Value& names) {
  std::vector<Value> list = names.type == Value::Type::list ? names.items : std::vector{names};
  if (list.empty()) {
    names.fail("the list of names is empty");
  }
  for (Value& name : list) {
    if (name.type == Value::Type::number) {
      name.text = fmt::format("{}", name.number);
    } else if (name.type != Value::Type::text) {
      name.fail("expected a name in quotes, or a list of names");
    }
  }
  return list;
}

const std::vector<int>& boundary_named(const AnyMesh& mesh, const Value& name) {
  std::string advice;
  if (mesh.regions().contains(name.text)) {
    advice = "; '" + name.text + "' is a region";
  } else if (name.text.find_first_of("<>=") != std::string::npos) {
    advice = "; give the condition a name in [mesh.boundaries]";
  } else if (name.text.find(',') != std::string::npos) {
    advice = R"(; several names are a list: ["a", "b"])";
  }
  return part_named(mesh.boundaries(), name, "boundary", "boundaries", advice);
}

const std::vector<int>& region_named(const AnyMesh& mesh, const Value& name) {
  return part_named(mesh.regions(), name, "region", "regions",
                    mesh.boundaries().contains(name.text) ? "; '" + name.text + "' is a boundary"
                                                          : "");
}

std::vector<int> facets_named(const AnyMesh& mesh, const Value& names) {
  std::vector<int> facets;
  for (const Value& name : name_list(names)) {
    if (name.text != "all") {
      std::ranges::copy(boundary_named(mesh, name), std::back_inserter(facets));
      continue;
    }
    for (int facet = 0; facet < mesh.facet_count(); ++facet) {
      if (mesh.cells_of(facet)[1] < 0) {
        facets.push_back(facet);
      }
    }
  }
  make_sorted_set(facets);
  return facets;
}

std::vector<int> cells_named(const AnyMesh& mesh, const Value& names) {
  std::vector<int> cells;
  for (const Value& name : name_list(names)) {
    std::ranges::copy(region_named(mesh, name), std::back_inserter(cells));
  }
  make_sorted_set(cells);
  return cells;
}

std::vector<int> zones_of(const AnyMesh& mesh) {
  std::vector<int> zones(mesh.cell_count(), 0);
  int count = 1;
  for (const auto& region : mesh.regions()) {
    std::map<int, int> inside; // The part of each zone that lies in this region.
    for (const int cell : region.second) {
      const auto [part, is_new] = inside.try_emplace(zones[cell], count);
      count += is_new ? 1 : 0;
      zones[cell] = part->second;
    }
  }
  return zones;
}

std::string describe_facets(const AnyMesh& mesh, const std::set<int>& facets) {
  constexpr int most_listed = 20;
  std::string text;
  int listed = 0;
  std::set<int> left = facets;
  // A name that lies only partly in the set is given if it has facets that no other name covers.
  for (const bool whole : {true, false}) {
    for (const auto& [name, members] : mesh.boundaries()) {
      const auto inside = [&](int facet) { return facets.contains(facet); };
      if (std::ranges::all_of(members, inside) != whole ||
          is_number_of_named(mesh.boundaries(), name)) {
        continue;
      }
      std::size_t covered = 0;
      for (const int facet : members) {
        covered += left.erase(facet);
      }
      if (covered > 0 && ++listed <= most_listed) {
        text += fmt::format("{}{}{}", text.empty() ? "" : ", ", whole ? "" : "part of ", name);
      }
    }
  }
  text += listed > most_listed ? fmt::format(", {} more", listed - most_listed) : "";
  if (!left.empty()) {
    text += fmt::format("{}{} unnamed {}{}", text.empty() ? "" : ", ", left.size(),
                        mesh.facet_word(), left.size() == 1 ? "" : "s");
  }
  return text;
}

} // namespace thermovem
