#include "spaces/flow/prescribed_flow.hpp"

#include "framework/support/team.hpp"
#include "spaces/side_points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The flow out through a fixed side, as the data have it.
struct PrescribedFlow {
  const BoundarySide* boundary;
  double outflow;
  double uncertainty; ///< Of the quadrature and of round-off.
};

void measure_flows(const VelocitySpace& space, const State& state,
                   std::span<const BoundarySide> run, std::vector<PrescribedFlow>& flows) {
  // The difference between a rough and a fine rule shows the error of the quadrature.
  SidePoints rule(space.degree());
  for (const BoundarySide& boundary : run) {
    for (const int more : {3, 8}) {
      rule.count = space.degree() + more;
      rule.add(space.geometry(), boundary.side);
    }
  }
  const PointValues data = space.data(*run[0].condition, state, rule.points);
  auto start = rule.start.begin();
  for (const BoundarySide& boundary : run) {
    std::array<double, 2> outflows{};
    double speed = 0;
    double extent = 0;
    for (double& outflow : outflows) {
      extent = 0;
      for (int point = *start++; point < *start; ++point) {
        outflow += rule.weights[point] * dot(vector_at(data, point), rule.normals[point]);
        speed = std::max(speed, length(vector_at(data, point)));
        extent += rule.weights[point];
      }
    }
    constexpr double safety = 10;         // At a kink the fine rule is not much the better one.
    constexpr double typed_digits = 1e-6; // Flows that were balanced by hand.
    constexpr double mesh_digits = 1e-10; // A wall that slides along rounded vertices.
    flows.push_back({&boundary, outflows[1],
                     safety * std::abs(outflows[1] - outflows[0]) +
                         typed_digits * std::abs(outflows[1]) + mesh_digits * speed * extent});
  }
}

/// The sums over the fixed sides of one piece.
enum PieceTotal { net_flow, all_inflow, all_uncertainty, piece_total_count };

[[noreturn]] void refuse_net_flow(const PrescribedFlow& largest, const double* totals) {
  const double net = totals[net_flow];
  largest.boundary->condition->source.fail(fmt::format(
      "the velocities give a net flow of {:.6g} {} a closed domain (in {:.6g}, out {:.6g}), "
      "which an incompressible fluid cannot take; balance them, or open a boundary with "
      "outflow = true",
      std::abs(net), net < 0 ? "into" : "out of", totals[all_inflow],
      std::max(0.0, totals[all_inflow] + net)));
}

/// What quadrature leaves of a closed piece's net flow is shared out by each side's uncertainty.
void balance_flows(const VelocitySpace& space, std::vector<PrescribedFlow>& flows) {
  const Domain& domain = space.discretisation().domain();
  const auto piece_of = [&](const PrescribedFlow& flow) {
    return space.tree().closed_piece_of(flow.boundary->side.cell);
  };
  Matrix pieces(space.tree().closed_piece_count(), piece_total_count);
  double perimeter = 0;
  for (const PrescribedFlow& flow : flows) {
    if (domain.owns[flow.boundary->side.cell] == 0) {
      continue;
    }
    perimeter += space.geometry().size(flow.boundary->side);
    if (const int piece = piece_of(flow); piece >= 0) {
      pieces[piece][net_flow] += flow.outflow;
      pieces[piece][all_inflow] += std::max(0.0, -flow.outflow);
      pieces[piece][all_uncertainty] += flow.uncertainty;
    }
  }
  domain.team.sum({pieces.data, static_cast<std::size_t>(pieces.rows) * piece_total_count});
  perimeter = sum_over(domain.team, perimeter);
  for (int piece = 0; piece < pieces.rows; ++piece) {
    // Data such as sin(pi x) leave a flow of the size of round-off where they should leave none.
    if (std::abs(pieces[piece][net_flow]) > pieces[piece][all_uncertainty] + 1e-15 * perimeter) {
      const auto size = [&](const PrescribedFlow& flow) {
        return piece_of(flow) == piece ? std::abs(flow.outflow) : -1;
      };
      const auto largest = std::ranges::max_element(flows, {}, size);
      const int finder = rank_of_max(domain.team, flows.empty() ? -1 : size(*largest));
      domain.team.together([&] {
        if (domain.team.rank() == finder) {
          refuse_net_flow(*largest, pieces[piece]);
        }
      });
    }
  }
  for (PrescribedFlow& flow : flows) {
    if (const int piece = piece_of(flow); piece >= 0 && pieces[piece][all_uncertainty] > 0) {
      flow.outflow -= pieces[piece][net_flow] * (flow.uncertainty / pieces[piece][all_uncertainty]);
    }
  }
}

} // namespace

void give_prescribed_flows(const VelocitySpace& space, const State& state,
                           std::span<double> values) {
  std::vector<PrescribedFlow> flows;
  space.halo().team().together([&] {
    for (const std::vector<BoundarySide>& run : space.held_fixed_sides()) {
      measure_flows(space, state, run, flows);
    }
  });
  balance_flows(space, flows);
  for (const PrescribedFlow& flow : flows) {
    const Side side = flow.boundary->side;
    space.flux().add_outflow(side, flow.outflow - space.flux().outflow(side, values), values);
  }
}

} // namespace thermovem
