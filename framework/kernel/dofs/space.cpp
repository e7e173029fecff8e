#include "framework/kernel/dofs/space.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// Names each degree of freedom by its place among all those of the field. `sizes` gets the number
/// of its values, and of all.
Halo connect_dofs(const DofMap& held, const Topology& topology, const Domain& domain,
                  std::array<int, 2>& sizes) {
  std::vector<char> claims(held.end() - held.first());
  if (domain.team.size() == 1) {
    sizes = {held.values_end() - held.first(), held.end() - held.first()};
    return {domain.team, {}, 0, std::move(claims)};
  }
  const DofMap whole(topology, domain.cell_order, held.layout(), 0);
  sizes = {whole.values_end(), whole.end()};
  std::vector<std::int64_t> keys(claims.size());
  for (const int cell : domain.held_cells) {
    for (std::size_t i = 0; i < held.of_cell(cell).size(); ++i) {
      const int entry = held.of_cell(cell)[i] - held.first();
      keys[entry] = whole.of_cell(cell)[i];
      claims[entry] = std::max(claims[entry], domain.owns[cell]);
    }
  }
  return {domain.team, std::move(keys), whole.end(), std::move(claims)};
}

} // namespace

Space::Space(const Topology& topology, const Domain& domain, DofLayout dof_layout, int first,
             ProjectionLayout layout)
    : dofs_(topology, domain.held_cells, dof_layout, first),
      halo_(connect_dofs(dofs_, topology, domain, whole_sizes_)), layout_(layout) {}

void Space::add_up(std::span<double> values,
                   const std::function<void(std::span<double>)>& add) const {
  if (!halo_.is_divided()) {
    add(values);
    return;
  }
  std::vector<double> terms(dofs_.end());
  add(terms);
  halo_.sum(part(terms));
  std::ranges::transform(part(terms), part(values), part(values).begin(), std::plus());
}

std::array<double, 2> Space::range(std::span<const double> values, int component) const {
  const int end = dofs_.components() > 0 ? dofs_.values_end() : dofs_.end();
  std::array<double, 2> reach{-INFINITY, -INFINITY};
  for (int dof = dofs_.first() + std::max(0, component); dof < end;
       dof += component < 0 ? 1 : dofs_.components()) {
    reach = {std::max(reach[0], -values[dof]), std::max(reach[1], values[dof])};
  }
  halo_.team().max(reach);
  return {-reach[0], reach[1]};
}

} // namespace thermovem
