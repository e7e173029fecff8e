// The processes of MPI_COMM_WORLD as a team, with the cells divided among them by METIS.
#pragma once

#include <thermovem/distributed.hpp>

namespace thermovem {

/// PETSc must be running.
class MpiTeam final : public DistributedTeam {
public:
  [[nodiscard]] int rank() const override;
  [[nodiscard]] int size() const override;
  void sum(std::span<double> values) const override;
  void max(std::span<double> values) const override;
  [[nodiscard]] std::vector<std::string> gather(const std::string& bytes) const override;
  [[nodiscard]] std::vector<int> partition(const Mesh& mesh) const override;
  [[nodiscard]] std::unique_ptr<GhostExchange> connect(std::span<const std::int64_t> keys,
                                                       std::int64_t key_count,
                                                       std::span<char> owns) const override;
  [[nodiscard]] double bytes_sent() const override { return bytes_sent_; }
  /// Counts what is sent in other ways.
  void count_bytes(std::size_t bytes) const {
    bytes_sent_ += size() > 1 ? static_cast<double>(bytes) : 0;
  }

private:
  mutable double bytes_sent_ = 0;
};

} // namespace thermovem
