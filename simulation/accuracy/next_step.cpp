// For each order, the whole way to the tolerance is planned with a model of how each cell's error
// falls. The first step of the cheapest plan is taken.
#include "simulation/accuracy/next_step.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <queue>
#include <utility>

namespace thermovem {
namespace {

/// At a singularity r^a the error falls as the order to the power -4 a, and as the cell's size to
/// the power 2 a. A solution counts as rough below this power of the order.
constexpr double least_smooth_power = 5;
/// Plans aim at this share of the tolerance, since one more round costs more than a few more cells.
constexpr double aim = 0.3;
/// The model is not trusted for a larger rise of the order in one step.
constexpr int largest_rise = 2;
/// More rough cells than this that matter lie along a line or a surface, and not at points.
constexpr int most_singular_cells = 48;

double power_of(double decay, int order) {
  return std::log(decay) / std::log(order / (order + 1.0));
}

/// A cell, or all that it has been split into.
struct Lineage {
  int cell;
  double error;
  double gain;      ///< The share of the error that a split leaves.
  double growth;    ///< The factor by which the number of cells to split grows.
  double front = 1; ///< The cells that the next split is of.

  bool operator<(const Lineage& other) const {
    return error * (1 - gain) / front < other.error * (1 - other.gain) / other.front;
  }
};

std::vector<Lineage> lineages_at(std::span<const CellError> errors, int dimension, int order,
                                 int new_order) {
  const double largest = std::ranges::max(errors, {}, &CellError::size).size;
  const bool at_points = std::ranges::count_if(errors, [&](const CellError& error) {
                           return is_rough(error.decay, order) && error.size > 0.1 * largest;
                         }) <= most_singular_cells;
  std::vector<Lineage> lineages;
  for (const auto [size, decay] : errors) {
    const int cell = static_cast<int>(lineages.size());
    if (is_rough(decay, order)) {
      const double power = power_of(decay, order);
      lineages.push_back({cell, size * std::pow(1.0 * order / new_order, power),
                          std::min(0.5, std::pow(2, -power / 2)),
                          std::pow(2, dimension - (at_points ? 2 : 1))});
    } else {
      lineages.push_back({cell, size * std::pow(decay, new_order - order),
                          std::pow(std::max(decay, 0.25), new_order), std::pow(2, dimension)});
    }
  }
  return lineages;
}

struct Splits {
  double cells = 0;        ///< After them.
  std::vector<int> firsts; ///< The cells that are split at all, as they were chosen.
};

/// Splits where that gains the most for each new cell, until the errors add up to the goal.
Splits split_until(const std::vector<Lineage>& lineages, int dimension, double goal, bool once) {
  Splits splits{static_cast<double>(lineages.size()), {}};
  double total = 0;
  for (const Lineage& lineage : lineages) {
    total += lineage.error;
  }
  std::priority_queue<Lineage> queue(lineages.begin(), lineages.end());
  std::vector<char> is_split(lineages.size());
  constexpr double beyond_any_memory = 1e9;
  while (total > goal && !queue.empty() && queue.top().error > 0 &&
         splits.cells < beyond_any_memory) {
    Lineage lineage = queue.top();
    queue.pop();
    if (is_split[lineage.cell] == 0) {
      is_split[lineage.cell] = 1;
      splits.firsts.push_back(lineage.cell);
    }
    total -= (1 - lineage.gain) * lineage.error;
    splits.cells += lineage.front * (std::pow(2, dimension) - 1);
    lineage.error *= lineage.gain;
    lineage.front *= lineage.growth;
    if (!once) {
      queue.push(lineage);
    }
  }
  return splits;
}

} // namespace

bool is_rough(double decay, int order) { return power_of(decay, order) < least_smooth_power; }

NextStep choose_next_step(std::span<const CellError> errors, int dimension, int order,
                          int largest_order) {
  // As measured, for a solve together with its estimate.
  const auto work_of_cell = [&](int of) { return std::pow(of + 2, dimension == 2 ? 3 : 5); };
  int best_order = order;
  Splits best{INFINITY, {}};
  for (int candidate = order; candidate <= std::max(order, largest_order); ++candidate) {
    Splits splits =
        split_until(lineages_at(errors, dimension, order, candidate), dimension, aim, false);
    if (splits.cells * work_of_cell(candidate) < best.cells * work_of_cell(best_order)) {
      best = std::move(splits);
      best_order = candidate;
    }
  }

  // A split that would not show beside the error that this step must leave can wait.
  NextStep step{std::min(best_order, order + largest_rise), {}};
  std::vector<Lineage> lineages = lineages_at(errors, dimension, order, step.order);
  std::vector<char> is_planned(errors.size());
  for (const int cell : best.firsts) {
    is_planned[cell] = 1;
  }
  double left = 0;
  double rough_left = 0;
  for (const Lineage& lineage : lineages) {
    const double error = lineage.error * (is_planned[lineage.cell] != 0 ? lineage.gain : 1);
    left += error;
    rough_left += is_rough(errors[lineage.cell].decay, order) ? error : 0;
  }
  constexpr double unseen_share = 0.3;
  for (Lineage& lineage : lineages) {
    lineage.gain = is_planned[lineage.cell] != 0 ? lineage.gain : 1;
    lineage.front = 1;
  }
  step.cells =
      split_until(lineages, dimension, std::max(aim, left + unseen_share * rough_left), true)
          .firsts;
  std::erase_if(step.cells, [&](int cell) { return is_planned[cell] == 0; });
  return step;
}

} // namespace thermovem
