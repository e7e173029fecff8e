// Exchanges ghosts through one of PETSc's star forests, whose roots are the own entries and whose
// leaves are the ghosts.
#pragma once

#include <thermovem/distributed.hpp>

#include <petscsf.h>

namespace thermovem {

class StarForest final : public GhostExchange {
public:
  /// See DistributedTeam::connect. Each exchange adds its bytes to `bytes_sent`.
  StarForest(std::span<const std::int64_t> keys, std::int64_t key_count, std::span<char> owns,
             double& bytes_sent);
  StarForest(const StarForest&) = delete;
  StarForest& operator=(const StarForest&) = delete;
  ~StarForest() override { PetscSFDestroy(&forest_); }

  void spread(std::span<double> part) const override;
  void collect(std::span<double> part, Combination how) const override;

private:
  PetscSF forest_ = nullptr;
  double& bytes_sent_;
  double bytes_to_owners_ = 0, bytes_to_ghosts_ = 0;
};

} // namespace thermovem
