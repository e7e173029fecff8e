#include "star_forest.hpp"

#include "petsc_errors.hpp"

#include <numeric>
#include <vector>

namespace thermovem {
namespace {

/// The keys are dealt out in equal runs, and each member tells whoever has a key that it could own
/// it. The highest rank wins, and all are told where it keeps the entry.
std::vector<PetscSFNode> find_owners(std::span<const std::int64_t> keys, std::int64_t key_count,
                                     std::span<const char> claims, int rank) {
  PetscLayout runs = nullptr;
  PetscSF to_runs = nullptr;
  PetscInt run_length = 0;
  check_petsc(PetscLayoutCreateFromSizes(PETSC_COMM_WORLD, PETSC_DECIDE,
                                         static_cast<PetscInt>(key_count), 1, &runs));
  check_petsc(PetscLayoutGetLocalSize(runs, &run_length));
  check_petsc(PetscSFCreate(PETSC_COMM_WORLD, &to_runs));
  const std::vector<PetscInt> narrow_keys(keys.begin(), keys.end());
  check_petsc(PetscSFSetGraphLayout(to_runs, runs, static_cast<PetscInt>(keys.size()), nullptr,
                                    PETSC_COPY_VALUES, narrow_keys.data()));
  std::vector<PetscSFNode> owners;
  for (const char claim : claims) {
    owners.push_back({claim != 0 ? rank : -1, static_cast<PetscInt>(owners.size())});
  }
  std::vector<PetscSFNode> winners(run_length, {-1, -1});
  check_petsc(PetscSFReduceBegin(to_runs, MPIU_2INT, owners.data(), winners.data(), MPI_MAXLOC));
  check_petsc(PetscSFReduceEnd(to_runs, MPIU_2INT, owners.data(), winners.data(), MPI_MAXLOC));
  check_petsc(PetscSFBcastBegin(to_runs, MPIU_2INT, winners.data(), owners.data(), MPI_REPLACE));
  check_petsc(PetscSFBcastEnd(to_runs, MPIU_2INT, winners.data(), owners.data(), MPI_REPLACE));
  PetscSFDestroy(&to_runs);
  PetscLayoutDestroy(&runs);
  return owners;
}

} // namespace

StarForest::StarForest(std::span<const std::int64_t> keys, std::int64_t key_count,
                       std::span<char> owns, double& bytes_sent)
    : bytes_sent_(bytes_sent) {
  require_countable(static_cast<double>(key_count), "rows", "use fewer cells");
  int rank = 0;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  std::vector<PetscInt> ghosts;
  std::vector<PetscSFNode> originals;
  PetscInt size = 0;
  for (const PetscSFNode owner : find_owners(keys, key_count, owns, rank)) {
    owns[size] = owner.rank == rank ? 1 : 0;
    if (owner.rank != rank) {
      ghosts.push_back(size);
      originals.push_back(owner);
    }
    ++size;
  }
  check_petsc(PetscSFCreate(PETSC_COMM_WORLD, &forest_));
  check_petsc(PetscSFSetGraph(forest_, size, static_cast<PetscInt>(ghosts.size()), ghosts.data(),
                              PETSC_COPY_VALUES, originals.data(), PETSC_COPY_VALUES));
  check_petsc(PetscSFSetUp(forest_));
  PetscInt readers = 0;
  const PetscInt* first_read = nullptr;
  check_petsc(PetscSFGetLeafRanks(forest_, &readers, nullptr, &first_read, nullptr));
  bytes_to_owners_ = static_cast<double>(sizeof(double) * ghosts.size());
  bytes_to_ghosts_ = readers == 0 ? 0 : static_cast<double>(sizeof(double) * first_read[readers]);
}

void StarForest::spread(std::span<double> part) const {
  check_petsc(PetscSFBcastBegin(forest_, MPI_DOUBLE, part.data(), part.data(), MPI_REPLACE));
  check_petsc(PetscSFBcastEnd(forest_, MPI_DOUBLE, part.data(), part.data(), MPI_REPLACE));
  bytes_sent_ += bytes_to_ghosts_;
}

void StarForest::collect(std::span<double> part, Combination how) const {
  MPI_Op operation = how == Combination::sum ? MPI_SUM : MPI_MAX;
  check_petsc(PetscSFReduceBegin(forest_, MPI_DOUBLE, part.data(), part.data(), operation));
  check_petsc(PetscSFReduceEnd(forest_, MPI_DOUBLE, part.data(), part.data(), operation));
  bytes_sent_ += bytes_to_owners_;
}

} // namespace thermovem
