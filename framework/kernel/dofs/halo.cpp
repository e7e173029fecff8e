#include "framework/kernel/dofs/halo.hpp"

#include "framework/support/assertion.hpp"
#include "framework/support/team.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace thermovem {
namespace {

/// For a team that can only combine whole vectors.
class WholeExchange final : public GhostExchange {
public:
  WholeExchange(const Team& team, std::span<const std::int64_t> keys, std::int64_t key_count,
                std::span<char> owns)
      : team_(team), keys_(keys.begin(), keys.end()), key_count_(key_count) {
    std::vector<double> owners(keys.size());
    std::ranges::transform(owns, owners.begin(),
                           [&](char claim) { return claim != 0 ? team.rank() : -1; });
    collect(owners, Combination::max);
    std::ranges::transform(owners, owns.begin(),
                           [&](double owner) { return owner == team.rank() ? 1 : 0; });
    owns_.assign(owns.begin(), owns.end());
  }

  void spread(std::span<double> part) const override {
    std::ranges::transform(part, owns_, part.begin(),
                           [](double value, char owns) { return owns != 0 ? value : 0; });
    collect(part, Combination::sum);
  }

  void collect(std::span<double> part, Combination how) const override {
    std::vector<double> whole(key_count_, how == Combination::sum ? 0 : -INFINITY);
    for (std::size_t entry = 0; entry < part.size(); ++entry) {
      whole[keys_[entry]] = part[entry];
    }
    how == Combination::sum ? team_.sum(whole) : team_.max(whole);
    std::ranges::transform(keys_, part.begin(), [&](std::int64_t key) { return whole[key]; });
  }

private:
  const Team& team_;
  std::vector<std::int64_t> keys_;
  std::int64_t key_count_;
  std::vector<char> owns_;
};

} // namespace

Halo::Halo(const Team& team, std::vector<std::int64_t> keys, std::int64_t key_count,
           std::vector<char> claims)
    : team_(&team), size_(static_cast<int>(claims.size())), key_count_(key_count),
      whole_size_(size_) {
  if (team.size() == 1) {
    key_count_ = size_;
    runs_.push_back({0, size_});
    return;
  }
  keys_ = std::move(keys);
  owns_ = std::move(claims);
  if (const auto* distributed = dynamic_cast<const DistributedTeam*>(&team)) {
    exchange_ = distributed->connect(keys_, key_count, owns_);
  } else {
    exchange_ = std::make_shared<WholeExchange>(team, keys_, key_count, owns_);
  }
  for (int entry = 0; entry < size_; ++entry) {
    if (owns(entry) && (entry == 0 || !owns(entry - 1))) {
      runs_.push_back({entry, entry});
    }
    if (owns(entry)) {
      ++runs_.back()[1];
    }
  }
  whole_size_ = static_cast<std::int64_t>(total([](int) { return 1.0; }));
}

Halo Halo::of_entries(std::span<const int> entries) const {
  std::vector<std::int64_t> keys(is_divided() ? entries.size() : 0);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    keys[i] = key(entries[i]);
  }
  return {*team_, std::move(keys), key_count_, std::vector<char>(entries.size(), 1)};
}

void Halo::spread(std::span<double> vector) const {
  assert(std::ssize(vector) == size_);
  if (is_divided()) {
    exchange_->spread(vector);
  }
}

void Halo::sum(std::span<double> vector) const {
  if (is_divided()) {
    exchange_->collect(vector, GhostExchange::Combination::sum);
  }
  spread(vector);
}

void Halo::max(std::span<double> vector) const {
  if (is_divided()) {
    exchange_->collect(vector, GhostExchange::Combination::max);
  }
  spread(vector);
}

} // namespace thermovem
