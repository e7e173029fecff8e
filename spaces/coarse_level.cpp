// The space of order 1 inside a subspace. A node's own unknowns move it in orthonormal directions,
// so each takes the part along its direction of what the corners give that node.
#include "spaces/side_nodes.hpp"
#include "spaces/sparse_rows.hpp"

#include <algorithm>
#include <map>

namespace thermovem {
namespace {

/// Lists the unknowns of the vertices and the fluxes. Returns the place among them of each
/// shared unknown, or -1.
std::vector<int> list_coarse_unknowns(const FieldSpace& space, const Subspace& subspace,
                                      CoarseLevel& coarse) {
  const DofMap& map = space.dofs();
  std::vector<int> places(subspace.shared_count, -1);
  const auto list = [&](int unknown) {
    if (places[unknown] < 0) {
      places[unknown] = static_cast<int>(coarse.unknowns.size());
      coarse.unknowns.push_back(unknown);
    }
  };
  const Topology& topology = space.topology();
  for (const int cell : space.discretisation().domain().own_cells) {
    const std::array<int, 3> counts = topology.counts(cell);
    for (int vertex = 0; vertex < counts[0]; ++vertex) {
      for (int c = 0; c < map.components(); ++c) {
        const int local = map.layout().first_node(counts, 0, vertex) * map.components() + c;
        for (const Subspace::Term term : subspace.row(map.of_cell(cell)[local] - map.first())) {
          list(term.unknown);
        }
      }
    }
  }
  for (const Subspace::Flux& flux : subspace.fluxes) {
    if (flux.unknown >= 0) {
      list(flux.unknown);
    }
  }
  for (int unknown = 0; map.components() == 0 && unknown < subspace.shared_count; ++unknown) {
    list(unknown);
  }
  return places;
}

} // namespace

CoarseLevel FieldSpace::coarse_level(const Subspace& subspace) const {
  CoarseLevel coarse;
  const std::vector<int> places = list_coarse_unknowns(*this, subspace, coarse);
  SparseRows rows;
  for (const int unknown : coarse.unknowns) {
    rows.add(unknown, places[unknown], 1);
  }
  const int first = dofs().first();
  std::vector<char> is_done(dofs().nodal_end() - first);
  std::map<std::pair<int, int>, double> sums;
  for (int facet = 0; dofs().components() > 0 && facet < topology_.facet_count(); ++facet) {
    const std::array<Side, 2>& sides = topology_.sides(facet);
    const auto side = std::ranges::find_if(sides, [&](Side one) {
      return one.cell >= 0 && discretisation_.domain().owns[one.cell] != 0;
    });
    if (side == sides.end()) {
      continue;
    }
    const SideNodes nodes(*this, *side, &discretisation_.shape(side->cell).outline);
    const Matrix weights = nodes.from_corners();
    for (int node = 0; node < nodes.size(); ++node) {
      if (std::exchange(is_done[nodes.dofs()[node] - first], 1) != 0) {
        continue;
      }
      for (int c = 0; c < dofs().components(); ++c) {
        for (const Subspace::Term own : subspace.row(nodes.dofs()[node] + c - first)) {
          for (int corner = 0; places[own.unknown] < 0 && corner < weights.columns; ++corner) {
            for (const Subspace::Term from : subspace.row(nodes.corner_dof(corner) + c - first)) {
              sums[{own.unknown, places[from.unknown]}] +=
                  own.factor * weights[node][corner] * from.factor;
            }
          }
        }
      }
    }
    for (const auto& [entry, factor] : std::exchange(sums, {})) {
      rows.add(entry.first, entry.second, factor);
    }
  }
  rows.store(subspace.shared_count, coarse.row_start, coarse.terms);
  return coarse;
}

} // namespace thermovem
