#include "framework/assembly/patch_projection.hpp"

#include "framework/dense/matrix_vector.hpp"

#include <algorithm>
#include <numeric>

namespace thermovem {
namespace {

/// Shares out point loads among the points of a patch's rule, in two ways that keep their sum.
class LoadSharer {
public:
  LoadSharer(const Discretisation& discretisation, Patch patch)
      : method_(discretisation.method()), shape_(discretisation.shape(patch.cell)),
        own_(*patch.rule), on_edge_(own_.on_facets() && shape_.dimension == 2),
        basis_(on_edge_ ? Matrix() : method_.polynomials_at(shape_, own_)),
        moments_(on_edge_ ? own_.size() : basis_.rows), nearby_(own_.size()),
        closeness_(own_.size()) {}

  /// So that the moments are kept.
  void add_moments(const Rule& rule, std::span<const double> loads) {
    if (!on_edge_) {
      add_product(1, method_.polynomials_at(shape_, rule), loads.data(), moments_.data());
    }
    for (int a = 0; on_edge_ && a < std::ssize(moments_); ++a) {
      for (int i = 0; i < rule.size(); ++i) {
        moments_[a] += loads[i] * lagrange(a, rule.parameters[i]);
      }
    }
  }

  /// So that the sign is kept: by the inverse fourth power of the distance (Shepard).
  void add_nearby(const Rule& rule, std::span<const double> loads) {
    const double width = width_of(shape_.measure, shape_.dimension);
    for (int i = 0; i < rule.size(); ++i) {
      double sum = 0;
      for (int q = 0; q < own_.size() && loads[i] != 0; ++q) {
        const Position gap = rule.points[i] - own_.points[q];
        const double squared = dot(gap, gap) / (width * width) + 1e-30;
        sum += closeness_[q] = own_.weights[q] / (squared * squared);
      }
      for (int q = 0; q < own_.size() && loads[i] != 0; ++q) {
        nearby_[q] += loads[i] / sum * closeness_[q];
      }
    }
  }

  /// The load at each point. For a `sign` of 1 or -1, as little of the second way as keeps it.
  std::vector<double> shares(double sign) {
    std::vector<double> shares = moments_;
    if (!on_edge_) {
      shares.resize(own_.size());
      combine_rows(moments_.data(), basis_, shares.data());
      const double measure = own_.on_facets() ? shape_.faces[own_.side].measure : shape_.measure;
      for (int q = 0; q < own_.size(); ++q) {
        // The loads include the depth, and the basis is orthonormal without it.
        const double depth = shape_.outline.revolution.depth(own_.points[q]);
        shares[q] *= (own_.weights[q] == 0 ? 0 : own_.weights[q] / depth) / measure;
      }
    }
    double blend = 0;
    for (int q = 0; q < own_.size(); ++q) {
      if (sign * shares[q] < 0) {
        blend = std::max(blend, shares[q] / (shares[q] - nearby_[q]));
      }
    }
    for (int q = 0; q < own_.size(); ++q) {
      shares[q] += blend * (nearby_[q] - shares[q]);
    }
    return shares;
  }

private:
  [[nodiscard]] double lagrange(int node, double s) const {
    double value = 1;
    for (int other = 0; other < own_.size(); ++other) {
      if (other != node) {
        value *= (s - own_.parameters[other]) / (own_.parameters[node] - own_.parameters[other]);
      }
    }
    return value;
  }

  const Method& method_;
  const Shape& shape_;
  const Rule& own_;
  bool on_edge_;
  Matrix basis_; ///< At the patch's own points.
  /// Against the basis or, on an edge, the Lagrange polynomials of its points.
  std::vector<double> moments_;
  std::vector<double> nearby_, closeness_;
};

} // namespace

const double* ShapeSampler::at(Patch patch) {
  const int count = patch.rule->size();
  if (count > rows_.columns) {
    rows_.reset(program_.row_count(), (count + block_length - 1) / block_length * block_length);
    program_.prepare({rows_.data, rows_.stride},
                     [&](Variable leaf) { return discretisation_.model().uniform(leaf); });
  }
  LocalState none(discretisation_);
  reader_.read(patch, none, {rows_.data, rows_.stride}, 0);
  program_.run({rows_.data, rows_.stride}, count, true);
  return rows_[program_.output_rows()[0]];
}

PatchProjection project_on_patch(const Discretisation& discretisation, const Program& program,
                                 Patch patch, const FineRule& fine, bool keep_sign) {
  PatchProjection result;
  ShapeSampler sampler(discretisation, program);
  LoadSharer sharer(discretisation, patch);
  std::vector<double> loads;
  double total = 0;
  result.error = fine.for_each_piece([&](Rule& rule) {
    const double* values = sampler.at({patch.cell, &rule});
    double largest = 0;
    loads.resize(rule.size());
    for (int i = 0; i < rule.size(); ++i) {
      total += loads[i] = rule.weights[i] * values[i];
      result.content += std::abs(loads[i]);
      largest = std::max(largest, std::abs(values[i]));
    }
    if (largest > 0) {
      sharer.add_moments(rule, loads);
    }
    if (largest > 0 && keep_sign) {
      sharer.add_nearby(rule, loads);
    }
    return largest;
  });
  const bool has_one_sign = std::abs(total) >= (1 - 1e-10) * result.content;
  result.change = sharer.shares(keep_sign && has_one_sign ? std::copysign(1.0, total) : 0);
  const double* sampled = sampler.at(patch);
  double sampled_content = 0;
  for (int q = 0; q < patch.rule->size(); ++q) {
    const double weight = patch.rule->weights[q];
    result.change[q] = weight > 0 ? result.change[q] / weight - sampled[q] : 0;
    result.missed += weight * result.change[q];
    sampled_content += weight > 0 && std::isfinite(sampled[q]) ? weight * std::abs(sampled[q]) : 0;
  }
  result.missed = std::abs(result.missed);
  // Where the formula has no value between the points, those are all there is to go by.
  return std::isfinite(result.missed) ? result
                                      : PatchProjection{{}, sampled_content, 0, sampled_content};
}

} // namespace thermovem
