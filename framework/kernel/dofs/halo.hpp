// How the entries of a vector are divided among a team.
//
// Each entry has one owner, and other members may hold ghosts of it. Between operations a ghost
// equals its entry. So vectors are combined entry by entry with no regard to the team, and only
// sums over entries need it. In a team of one there are no ghosts, and nothing is sent.
#pragma once

#include <thermovem/distributed.hpp>

#include <array>

namespace thermovem {

/// The vectors in the calls are this member's parts. The whole team makes every call that could
/// need the others.
class Halo {
public:
  /// See DistributedTeam::connect. `keys` may be empty in a team of one.
  Halo(const Team& team, std::vector<std::int64_t> keys, std::int64_t key_count,
       std::vector<char> claims);

  [[nodiscard]] const Team& team() const { return *team_; }
  /// Whether the team is one of several members.
  [[nodiscard]] bool is_divided() const { return exchange_ != nullptr; }
  [[nodiscard]] int size() const { return size_; }
  /// Of the whole vector.
  [[nodiscard]] std::int64_t whole_size() const { return whole_size_; }
  [[nodiscard]] bool owns(int entry) const { return !is_divided() || owns_[entry] != 0; }
  /// The runs of own entries: the first of each, and its end.
  [[nodiscard]] const std::vector<std::array<int, 2>>& own_runs() const { return runs_; }
  /// The team's name of an entry.
  [[nodiscard]] std::int64_t key(int entry) const { return is_divided() ? keys_[entry] : entry; }
  [[nodiscard]] std::int64_t key_count() const { return key_count_; }
  /// That of the vector of some of the entries.
  [[nodiscard]] Halo of_entries(std::span<const int> entries) const;

  /// Sets the ghosts to their owners' values.
  void spread(std::span<double> vector) const;
  /// Replaces each entry by the sum, or the largest, of the members' values for it.
  void sum(std::span<double> vector) const;
  void max(std::span<double> vector) const;

  /// The sum of term(entry) over this member's own entries before `end`.
  template <class Term> [[nodiscard]] double own_sum(int end, Term term) const {
    double sum = 0;
    for (const std::array<int, 2> run : runs_) {
      const int stop = run[1] < end ? run[1] : end;
#pragma omp simd reduction(+ : sum)
      for (int entry = run[0]; entry < stop; ++entry) {
        sum += term(entry);
      }
    }
    return sum;
  }
  /// The same over the whole team, and all entries.
  template <class Term> [[nodiscard]] double total(Term term) const {
    double sum = own_sum(size_, term);
    team_->sum({&sum, 1});
    return sum;
  }
  [[nodiscard]] double dot(std::span<const double> a, std::span<const double> b) const {
    return total([&](int entry) { return a[entry] * b[entry]; });
  }

private:
  const Team* team_;
  int size_;
  std::int64_t key_count_, whole_size_;
  std::vector<std::int64_t> keys_;
  std::vector<char> owns_;
  std::vector<std::array<int, 2>> runs_;
  std::shared_ptr<const GhostExchange> exchange_;
};

} // namespace thermovem
