#include "geo/model.hpp"

#include "geo/groups.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace thermovem::outline {
namespace {

namespace model = gmsh::model;

/// Of an edge's length. A closer fit to its curve is not worth a notice.
constexpr double close_fit = 1e-6;

/// The polynomial through points at equal steps from s = 0 to s = 1.
Point interpolate(std::vector<Point> points, double s) {
  const double place = s * double(points.size() - 1);
  for (std::size_t width = 1; width < points.size(); ++width) {
    for (std::size_t i = 0; i + width < points.size(); ++i) {
      points[i] = points[i] + ((place - double(i)) / double(width)) * (points[i + 1] - points[i]);
    }
  }
  return points[0];
}

class ModelReader {
public:
  CurvedMeshData run() && {
    gmsh::option::getNumber("Mesh.ScalingFactor", scale_);
    add_cells();
    for (const auto& [name, curves] : groups_of(1)) {
      for (const int curve : curves) {
        const std::vector<std::size_t> ends = nodes_of(line_element, curve);
        for (std::size_t i = 0; i < ends.size(); i += 2) {
          data_.polygons.boundaries[name].push_back({vertex(ends[i]), vertex(ends[i + 1])});
        }
      }
    }
    gmsh::vectorpair curves;
    model::getEntities(curves, 1);
    for (const auto& curve : curves) {
      add_curve(curve.second);
    }
    if (worst_miss_ > close_fit) {
      data_.polygons.notices.push_back(
          fmt::format("the edges miss curve {} by up to {:.1e} of their length; smaller cells "
                      "there follow it better",
                      worst_curve_, worst_miss_));
    }
    return std::move(data_);
  }

private:
  [[nodiscard]] Point position(std::size_t node) const {
    return scale_ * Point{coordinates_[node][0], coordinates_[node][1]};
  }

  int vertex(std::size_t node) {
    if (indices_[node] < 0) {
      indices_[node] = int(data_.polygons.vertices.size());
      data_.polygons.vertices.push_back(position(node));
      data_.polygons.z.push_back(scale_ * coordinates_[node][2]);
    }
    return indices_[node];
  }

  void add_cells() {
    const auto groups = groups_of(2);
    gmsh::vectorpair surfaces;
    model::getEntities(surfaces, 2);
    for (const auto& surface : surfaces) {
      std::vector<std::string> names;
      for (const auto& [name, members] : groups) {
        names.insert(names.end(), members.count(surface.second), name);
      }
      if (groups.empty() || !names.empty()) {
        add_elements(nodes_of(triangle_element, surface.second), 3, names);
        add_elements(nodes_of(quadrangle_element, surface.second), 4, names);
      }
    }
  }

  void add_elements(std::span<const std::size_t> nodes, std::size_t corner_count,
                    std::span<const std::string> regions) {
    std::vector<int> corners(corner_count);
    for (; !nodes.empty(); nodes = nodes.subspan(corner_count)) {
      std::ranges::transform(nodes.first(corner_count), corners.begin(),
                             [&](std::size_t node) { return vertex(node); });
      const int cell = data_.polygons.add_cell(corners);
      for (const std::string& region : regions) {
        data_.polygons.regions[region].push_back(cell);
      }
    }
  }

  /// At equal steps of the curve's parameter.
  [[nodiscard]] std::vector<Point> points_on(int curve, double from, double to, int count) const {
    std::vector<double> parameters(count);
    for (int i = 0; i < count; ++i) {
      parameters[i] = std::lerp(from, to, double(i) / (count - 1));
    }
    std::vector<double> values;
    model::getValue(1, curve, parameters, values);
    std::vector<Point> points;
    for (std::size_t i = 0; i + 2 < values.size(); i += 3) {
      points.push_back(scale_ * Point{values[i], values[i + 1]});
    }
    return points;
  }

  struct Station {
    double parameter;
    std::size_t node;
  };

  /// The nodes in order along a curve. Those at its ends have no parameter, and may be one node.
  [[nodiscard]] std::vector<Station> stations_on(int curve) const {
    std::vector<std::size_t> inner;
    std::vector<double> coordinates, parameters, low, high;
    model::mesh::getNodes(inner, coordinates, parameters, 1, curve, false, true);
    std::vector<std::size_t> ends = nodes_of(line_element, curve);
    const std::set<std::size_t> is_inner(inner.begin(), inner.end());
    std::erase_if(ends, [&](std::size_t node) { return is_inner.contains(node); });
    if (ends.size() != 2 || parameters.size() != inner.size()) {
      return {};
    }
    model::getParametrizationBounds(1, curve, low, high);
    const Point start = points_on(curve, low[0], high[0], 2).at(0);
    if (length(position(ends[1]) - start) < length(position(ends[0]) - start)) {
      std::swap(ends[0], ends[1]);
    }
    std::vector<Station> stations{{low[0], ends[0]}, {high[0], ends[1]}};
    for (std::size_t i = 0; i < inner.size(); ++i) {
      stations.push_back({parameters[i], inner[i]});
    }
    std::ranges::sort(stations, {}, &Station::parameter);
    return stations;
  }

  void add_curve(int curve) {
    std::string type;
    model::getType(1, curve, type);
    if (type == "Line" || nodes_of(line_element, curve).empty()) {
      return;
    }
    const std::vector<Station> stations = stations_on(curve);
    if (stations.empty()) {
      data_.polygons.notices.push_back(
          fmt::format("Gmsh gives no shape for curve {}, so its edges are straight", curve));
    }
    for (std::size_t i = 1; i < stations.size(); ++i) {
      if (indices_[stations[i - 1].node] >= 0 && indices_[stations[i].node] >= 0) {
        add_edge(curve, stations[i - 1], stations[i]);
      }
    }
  }

  /// An edge may span knots of a spline, and then a polynomial of lower degree may fit it better.
  void add_edge(int curve, Station from, Station to) {
    constexpr int probe_count = 18; // None falls on a point of the polynomial.
    const Point start = position(from.node);
    const Point end = position(to.node);
    const std::vector<Point> probes = points_on(curve, from.parameter, to.parameter, probe_count);
    std::vector<Point> best;
    double least = HUGE_VAL;
    for (int count = max_curve_points; count >= 3 && least > close_fit; count -= 2) {
      std::vector<Point> points = points_on(curve, from.parameter, to.parameter, count);
      pin_ends(points, start, end);
      double miss = 0;
      for (int i = 0; i < probe_count; ++i) {
        const Point fitted = interpolate(points, double(i) / (probe_count - 1));
        miss = std::max(miss, length(fitted - probes.at(i)) / length(end - start));
      }
      if (miss < least) {
        least = miss;
        best = std::move(points);
      }
    }
    if (best.empty()) { // The edge has no length.
      return;
    }
    data_.curves.push_back(std::move(best));
    if (least > worst_miss_) {
      worst_miss_ = least;
      worst_curve_ = curve;
    }
  }

  std::vector<std::array<double, 3>> coordinates_ = node_coordinates();
  std::vector<int> indices_ = std::vector<int>(coordinates_.size(), -1);
  double scale_ = 1;
  CurvedMeshData data_;
  double worst_miss_ = 0;
  int worst_curve_ = 0;
};

} // namespace

CurvedMeshData mesh_of_model() { return ModelReader().run(); }

} // namespace thermovem::outline
