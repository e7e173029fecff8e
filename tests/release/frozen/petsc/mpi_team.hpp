// The processes of MPI_COMM_WORLD as a team, with the cells divided among them by METIS.
#pragma once

#include <thermovem/team.hpp>

namespace thermovem {

/// MPI must be running.
class MpiTeam final : public Team {
public:
  [[nodiscard]] int rank() const override;
  [[nodiscard]] int size() const override;
  void sum(std::span<double> values) const override;
  void max(std::span<double> values) const override;
  [[nodiscard]] std::vector<std::string> gather(const std::string& bytes) const override;
  [[nodiscard]] std::vector<int> partition(const Mesh& mesh) const override;
};

} // namespace thermovem
