// The values of formulas at points that several cells share.
#pragma once

#include <cmath>
#include <span>
#include <utility>
#include <vector>

namespace thermovem::writers {

class PointMeans {
public:
  explicit PointMeans(std::size_t formulas) : means_(formulas), counts_(formulas) {}

  /// `found[f][i]` belongs to point `targets[i]` of `points`. A running mean keeps a continuous
  /// field's value to the last bit.
  void add(const std::vector<std::vector<double>>& found, std::span<const int> targets,
           std::size_t points) {
    for (std::size_t f = 0; f < means_.size(); ++f) {
      means_[f].resize(points);
      counts_[f].resize(points);
      for (std::size_t i = 0; i < targets.size(); ++i) {
        if (std::isfinite(found[f][i])) {
          double& mean = means_[f][targets[i]];
          mean += (found[f][i] - mean) / ++counts_[f][targets[i]];
        }
      }
    }
  }

  /// By formula, then point; NaN where no value was finite.
  std::vector<std::vector<double>> finish() {
    for (std::size_t f = 0; f < means_.size(); ++f) {
      for (std::size_t i = 0; i < means_[f].size(); ++i) {
        means_[f][i] = counts_[f][i] > 0 ? means_[f][i] : NAN;
      }
    }
    return std::move(means_);
  }

private:
  std::vector<std::vector<double>> means_;
  std::vector<std::vector<int>> counts_;
};

} // namespace thermovem::writers
