#include "spaces/flow/vertex_walks.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace thermovem {

VertexWalks::VertexWalks(const VelocitySpace& velocity)
    : velocity_(velocity), places_(velocity.discretisation().mesh().vertex_count(), -1) {
  const Domain& domain = velocity.discretisation().domain();
  std::vector<int> parents;
  std::vector<Step> steps = walk(parents);
  std::vector<int> owners;
  owners.reserve(steps.size());
  for (const Step& step : steps) {
    owners.push_back(domain.owners[step.side.cell]);
  }
  std::set<std::pair<int, int>> copies;
  for (int cell = 0; cell < domain.mesh.cell_count(); ++cell) {
    for (const int vertex : domain.mesh.vertices_of(cell)) {
      const int original = places_[vertex];
      if (velocity.dofs().has_cell(cell) && owners[original] != domain.owners[cell] &&
          copies.emplace(vertex, domain.owners[cell]).second) {
        steps.push_back({vertex, steps[original].piece, {cell, 0}});
        parents.push_back(original);
        owners.push_back(domain.owners[cell]);
      }
    }
  }
  forest_ = SharedForest(domain.team, parents, owners);
  for (const int node : forest_.own_nodes()) {
    places_[steps[node].vertex] = size();
    steps_.push_back(steps[node]);
  }
}

std::vector<VertexWalks::Step> VertexWalks::walk(std::vector<int>& parents) {
  const AnyMesh& any_mesh = velocity_.discretisation().mesh();
  const Mesh& mesh = *any_mesh.plane();
  const DofMap& map = velocity_.dofs();
  std::vector<Step> steps;
  const auto add_step = [&](int from, const Step& step) {
    parents.push_back(from < 0 ? -1 : places_[from]);
    places_[step.vertex] = static_cast<int>(steps.size());
    steps.push_back(step);
  };
  std::vector<char> reached(mesh.cell_count());
  for (int seed = 0; seed < mesh.cell_count(); ++seed) {
    if (!map.has_cell(seed) || std::exchange(reached[seed], 1) != 0) {
      continue;
    }
    const std::size_t first = steps.size();
    add_step(-1, {mesh.vertices_of(seed)[0], piece_count_, {seed, 0}});
    std::vector queue{seed};
    for (std::size_t next = 0; next < queue.size(); ++next) {
      // Twice round, since the known vertices may come last.
      for (int round = 0; round < 2; ++round) {
        for (const int edge : mesh.edges_of(queue[next])) {
          const auto [ends, cells] = mesh.edges[edge];
          if ((places_[ends[0]] < 0) != (places_[ends[1]] < 0)) {
            const int unknown = places_[ends[1]] < 0 ? 1 : 0;
            const bool grows = (unknown == 1) == (cells[0] == queue[next]);
            add_step(ends[1 - unknown], {ends[unknown], piece_count_,
                                         side_of(any_mesh, edge, queue[next]), grows ? 1.0 : -1.0});
          }
          if (const int other = cells[cells[0] == queue[next] ? 1 : 0];
              map.has_cell(other) && std::exchange(reached[other], 1) == 0) {
            queue.push_back(other);
          }
        }
      }
    }
    std::ranges::min_element(std::span(steps).subspan(first), {}, [&](const Step& step) {
      return std::pair(mesh.vertices[step.vertex].y, mesh.vertices[step.vertex].x);
    })->is_lowest = true;
    ++piece_count_;
  }
  return steps;
}

std::vector<double> VertexWalks::at_vertices(std::span<const double> values) const {
  std::vector<double> psi;
  for (const Step& step : steps_) {
    psi.push_back(step.sign == 0 ? 0 : step.sign * velocity_.flux().outflow(step.side, values));
  }
  forest_.sum_from_roots(psi);
  std::vector<double> levels(piece_count_);
  for (int i = 0; i < size(); ++i) {
    levels[steps_[i].piece] += steps_[i].is_lowest ? psi[i] : 0;
  }
  velocity_.halo().team().sum(levels);
  for (int i = 0; i < size(); ++i) {
    psi[i] -= levels[steps_[i].piece];
  }
  return psi;
}

void VertexWalks::add_gradient(std::vector<double> by_psi, std::span<double> gradient) const {
  std::vector<double> by_levels(piece_count_);
  for (int i = 0; i < size(); ++i) {
    by_levels[steps_[i].piece] -= by_psi[i];
  }
  velocity_.halo().team().sum(by_levels);
  for (int i = 0; i < size(); ++i) {
    by_psi[i] += steps_[i].is_lowest ? by_levels[steps_[i].piece] : 0;
  }
  forest_.sum_from_leaves(by_psi);
  for (int i = 0; i < size(); ++i) {
    if (steps_[i].sign != 0) {
      velocity_.flux().add_outflow_gradient(steps_[i].side, steps_[i].sign * by_psi[i], gradient);
    }
  }
}

} // namespace thermovem
