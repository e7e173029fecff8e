#include "solvers/linear/team_factors.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace thermovem {
namespace {

/// Numbers the unknowns member after member, from `first`, which then follows the last. Those
/// outside the mask are passed over. Returns this member's first number.
std::int64_t number_by_member(const Halo& halo, const std::function<bool(int)>& is_taken,
                              std::int64_t& first, std::span<double> numbers) {
  const Team& team = halo.team();
  std::vector<double> counts(team.size());
  counts[team.rank()] = halo.own_sum(halo.size(), [&](int i) { return is_taken(i) ? 1.0 : 0.0; });
  team.sum(counts);
  const double own_first =
      std::accumulate(counts.begin(), counts.begin() + team.rank(), static_cast<double>(first));
  first += static_cast<std::int64_t>(std::reduce(counts.begin(), counts.end()));
  double next = own_first;
  for (int i = 0; i < halo.size(); ++i) {
    numbers[i] = halo.owns(i) && is_taken(i) ? next++ : numbers[i];
  }
  halo.spread(numbers);
  return static_cast<std::int64_t>(own_first);
}

class PartFactors final : public Factorisation {
public:
  PartFactors(std::unique_ptr<Factorisation> factors, const Halo& halo)
      : factors_(std::move(factors)), halo_(halo) {
    std::vector<double> numbers(halo.size());
    std::int64_t count = 0;
    const std::int64_t first = number_by_member(
        halo, [](int) { return true; }, count, numbers);
    const double own = halo.own_sum(halo.size(), [](int) { return 1.0; });
    dynamic_cast<DistributedFactorisation&>(*factors_).distribute(
        std::vector<std::int64_t>(numbers.begin(), numbers.end()), first,
        first + static_cast<std::int64_t>(own));
  }

  bool factorise(const SparseMatrix& matrix) override { return factors_->factorise(matrix); }
  void solve(std::span<double> vector) override {
    factors_->solve(vector);
    halo_.spread(vector);
  }

private:
  std::unique_ptr<Factorisation> factors_;
  const Halo& halo_;
};

/// For a solver that takes all the unknowns on every member. Those on the cuts come last, which
/// keeps the fill low.
class WholeFactors final : public Factorisation {
public:
  WholeFactors(std::unique_ptr<Factorisation> factors, const Halo& halo)
      : factors_(std::move(factors)), halo_(halo) {
    std::vector<double> holders(halo.size(), 1);
    halo.sum(holders);
    std::vector<double> numbers(halo.size());
    std::int64_t next = 0;
    for (const bool on_cuts : {false, true}) {
      number_by_member(
          halo, [&](int i) { return (holders[i] > 1) == on_cuts; }, next, numbers);
    }
    numbers_.assign(numbers.begin(), numbers.end());
  }

  bool factorise(const SparseMatrix& matrix) override {
    whole_ = {std::vector<std::int64_t>(halo_.whole_size() + 1),
              std::vector<std::int64_t>(matrix.columns.size()),
              std::vector<double>(matrix.columns.size()), matrix.symmetric, matrix.saddle_point};
    for (int row = 0; row < halo_.size(); ++row) {
      whole_.row_start[numbers_[row] + 1] = matrix.row_start[row + 1] - matrix.row_start[row];
    }
    std::partial_sum(whole_.row_start.begin(), whole_.row_start.end(), whole_.row_start.begin());
    std::vector<std::pair<std::int64_t, double>> entries;
    for (int row = 0; row < halo_.size(); ++row) {
      entries.clear();
      for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
        entries.emplace_back(numbers_[matrix.columns[i]], matrix.values[i]);
      }
      std::sort(entries.begin(), entries.end());
      std::int64_t place = whole_.row_start[numbers_[row]];
      for (const auto& [column, value] : entries) {
        whole_.columns[place] = column;
        whole_.values[place++] = value;
      }
    }
    return factors_->factorise(whole_);
  }

  void solve(std::span<double> vector) override {
    std::vector<double> whole(halo_.whole_size());
    for (int i = 0; i < halo_.size(); ++i) {
      whole[numbers_[i]] = halo_.owns(i) ? vector[i] : 0;
    }
    halo_.team().sum(whole);
    factors_->solve(whole);
    std::ranges::transform(numbers_, vector.begin(), [&](std::int64_t i) { return whole[i]; });
  }

private:
  SparseMatrix whole_; ///< It outlives the factors.
  std::unique_ptr<Factorisation> factors_;
  const Halo& halo_;
  std::vector<std::int64_t> numbers_;
};

} // namespace

std::unique_ptr<Factorisation> make_team_factors(const LinearSolver& solver, const Halo& halo) {
  std::unique_ptr<Factorisation> factors = solver.make_factorisation();
  if (dynamic_cast<DistributedFactorisation*>(factors.get()) != nullptr) {
    return std::make_unique<PartFactors>(std::move(factors), halo);
  }
  return halo.is_divided() ? std::make_unique<WholeFactors>(std::move(factors), halo)
                           : std::move(factors);
}

} // namespace thermovem
