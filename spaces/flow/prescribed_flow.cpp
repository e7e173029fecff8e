#include "spaces/flow/prescribed_flow.hpp"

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

/// What quadrature leaves of a closed piece's net flow is shared out by each side's uncertainty.
void balance_flows(const VelocitySpace& space, std::vector<PrescribedFlow>& flows) {
  struct Totals {
    double net = 0, inflow = 0, uncertainty = 0;
    const PrescribedFlow* largest = nullptr;
  };
  std::vector<Totals> pieces(space.tree().closed_piece_count() + 1);
  const auto piece_of = [&](const PrescribedFlow& flow) -> Totals& {
    return pieces[space.tree().closed_piece_of(flow.boundary->side.cell) + 1];
  };
  double perimeter = 0;
  for (const PrescribedFlow& flow : flows) {
    Totals& piece = piece_of(flow);
    piece.net += flow.outflow;
    piece.inflow += std::max(0.0, -flow.outflow);
    piece.uncertainty += flow.uncertainty;
    if (piece.largest == nullptr || std::abs(flow.outflow) > std::abs(piece.largest->outflow)) {
      piece.largest = &flow;
    }
    perimeter += space.geometry().size(flow.boundary->side);
  }
  pieces[0] = {}; // The open pieces.
  for (const Totals& piece : pieces) {
    // Data such as sin(pi x) leave a flow of the size of round-off where they should leave none.
    if (std::abs(piece.net) > piece.uncertainty + 1e-15 * perimeter) {
      piece.largest->boundary->condition->source.fail(fmt::format(
          "the velocities give a net flow of {:.6g} {} a closed domain (in {:.6g}, out {:.6g}), "
          "which an incompressible fluid cannot take; balance them, or open a boundary with "
          "outflow = true",
          std::abs(piece.net), piece.net < 0 ? "into" : "out of", piece.inflow,
          std::max(0.0, piece.inflow + piece.net)));
    }
  }
  for (PrescribedFlow& flow : flows) {
    if (const Totals& piece = piece_of(flow); piece.uncertainty > 0) {
      flow.outflow -= piece.net * (flow.uncertainty / piece.uncertainty);
    }
  }
}

} // namespace

void give_prescribed_flows(const VelocitySpace& space, const State& state,
                           std::span<double> values) {
  std::vector<PrescribedFlow> flows;
  for (const std::span<const BoundarySide> run : fixed_sides(space.field())) {
    measure_flows(space, state, run, flows);
  }
  balance_flows(space, flows);
  for (const PrescribedFlow& flow : flows) {
    const Side side = flow.boundary->side;
    space.flux().add_outflow(side, flow.outflow - space.flux().outflow(side, values), values);
  }
}

} // namespace thermovem
