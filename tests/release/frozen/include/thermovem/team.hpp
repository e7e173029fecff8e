// The processes that share one run. A serial run is a team of one.
#pragma once

#include <thermovem/error.hpp>
#include <thermovem/mesh.hpp>

#include <functional>

namespace thermovem {

/// Every member calls the same functions in the same order, and gets the same result.
class THERMOVEM_API Team {
public:
  virtual ~Team() = default;

  [[nodiscard]] virtual int rank() const { return 0; }
  [[nodiscard]] virtual int size() const { return 1; }
  /// Replaces each entry by its sum over the members.
  virtual void sum(std::span<double> /*values*/) const {}
  /// Replaces each entry by its largest value on any member.
  virtual void max(std::span<double> /*values*/) const {}
  /// Every member's bytes, in the order of their ranks.
  [[nodiscard]] virtual std::vector<std::string> gather(const std::string& bytes) const {
    return {bytes};
  }
  /// The rank that owns each cell.
  [[nodiscard]] virtual std::vector<int> partition(const Mesh& mesh) const {
    return std::vector<int>(mesh.cell_count());
  }

  /// Runs work that does not communicate. If it throws on any member, all throw the same error.
  void together(const std::function<void()>& work) const;
};

} // namespace thermovem
