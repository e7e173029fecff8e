#include "mpi_team.hpp"

#include <metis.h>
#include <mpi.h>

#include <algorithm>
#include <numeric>

namespace thermovem {
namespace {

/// Reduces on one rank and sends the result back, because the members must agree to the last bit
/// and MPI_Allreduce does not promise that. Pieces keep MPI's buffers small.
void reduce(std::span<double> values, MPI_Op operation, bool is_first) {
  constexpr std::size_t piece = 1 << 17;
  for (std::size_t first = 0; first < values.size(); first += piece) {
    const int count = static_cast<int>(std::min(piece, values.size() - first));
    MPI_Reduce(is_first ? MPI_IN_PLACE : &values[first], &values[first], count, MPI_DOUBLE,
               operation, 0, MPI_COMM_WORLD);
    MPI_Bcast(&values[first], count, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  }
}

std::vector<int> partition_with_metis(const Mesh& mesh, idx_t parts) {
  std::vector<idx_t> start{0};
  std::vector<idx_t> neighbours;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (const int edge : mesh.edges_of(cell)) {
      const auto [left, right] = mesh.edges[edge].cells;
      const int other = left == cell ? right : left;
      if (other >= 0 && std::find(neighbours.begin() + start.back(), neighbours.end(), other) ==
                            neighbours.end()) {
        neighbours.push_back(other);
      }
    }
    start.push_back(static_cast<idx_t>(neighbours.size()));
  }
  idx_t cells = mesh.cell_count();
  idx_t constraints = 1;
  idx_t cut = 0;
  std::vector<idx_t> owners(cells);
  if (METIS_PartGraphRecursive(&cells, &constraints, start.data(), neighbours.data(), nullptr,
                               nullptr, nullptr, &parts, nullptr, nullptr, nullptr, &cut,
                               owners.data()) != METIS_OK) {
    throw SystemError("METIS could not partition the mesh");
  }
  return {owners.begin(), owners.end()};
}

} // namespace

int MpiTeam::rank() const {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank;
}

int MpiTeam::size() const {
  int size = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  return size;
}

void MpiTeam::sum(std::span<double> values) const { reduce(values, MPI_SUM, rank() == 0); }

void MpiTeam::max(std::span<double> values) const { reduce(values, MPI_MAX, rank() == 0); }

std::vector<std::string> MpiTeam::gather(const std::string& bytes) const {
  constexpr std::uint64_t piece = 1 << 30;
  std::vector<std::string> all(size(), "");
  all[rank()] = bytes;
  for (int member = 0; member < size(); ++member) {
    std::uint64_t length = all[member].size();
    MPI_Bcast(&length, 1, MPI_UINT64_T, member, MPI_COMM_WORLD);
    all[member].resize(length);
    for (std::uint64_t first = 0; first < length; first += piece) {
      MPI_Bcast(&all[member][first], static_cast<int>(std::min(piece, length - first)), MPI_CHAR,
                member, MPI_COMM_WORLD);
    }
  }
  return all;
}

std::vector<int> MpiTeam::partition(const Mesh& mesh) const {
  std::vector<int> owners(mesh.cell_count());
  if (mesh.cell_count() <= size()) {
    std::iota(owners.begin(), owners.end(), 0);
  } else if (size() > 1) {
    together([&] { owners = rank() == 0 ? partition_with_metis(mesh, size()) : owners; });
    MPI_Bcast(owners.data(), mesh.cell_count(), MPI_INT, 0, MPI_COMM_WORLD);
  }
  return owners;
}

} // namespace thermovem
