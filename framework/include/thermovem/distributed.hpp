// Optional extensions of a Team, a Factorisation and a Coupling, for runs on several processes.
//
// A member of a team holds only a part of each vector: the entries that it owns, and ghosts, which
// are copies of entries that others own. A plugin that derives from none of these classes still
// works, and is given whole vectors. But then every member holds those, and sends them whole.
#pragma once

#include <thermovem/coupling.hpp>
#include <thermovem/linear_solver.hpp>

#include <cstdint>
#include <memory>
#include <span>

namespace thermovem {

/// Links each ghost to its owner. The whole team makes every call, each member with its own part.
class THERMOVEM_API GhostExchange {
public:
  enum class Combination { sum, max };

  virtual ~GhostExchange() = default;
  /// Sets each ghost to its owner's value.
  virtual void spread(std::span<double> part) const = 0;
  /// Combines each entry with all its ghosts, on its owner. It may leave anything in the ghosts.
  virtual void collect(std::span<double> part, Combination how) const = 0;
};

class THERMOVEM_API DistributedTeam : public Team {
public:
  /// `keys` names the entries that this member holds, by distinct numbers below `key_count`.
  /// `owns` marks those that it could own, and some member must mark each entry. On return, only
  /// one does.
  [[nodiscard]] virtual std::unique_ptr<GhostExchange> connect(std::span<const std::int64_t> keys,
                                                               std::int64_t key_count,
                                                               std::span<char> owns) const = 0;
  /// What this member has given to sums, maxima, exchanges and the rows of others so far.
  [[nodiscard]] virtual double bytes_sent() const = 0;
};

class THERMOVEM_API DistributedFactorisation : public Factorisation {
public:
  /// Comes before all else. From then on, a member's matrices and vectors have only the unknowns
  /// that it holds, and `numbers` says which of the team's those are. It owns those with the
  /// numbers from `first` to before `end`, which it holds in that order. solve() need read and set
  /// only those.
  virtual void distribute(std::span<const std::int64_t> numbers, std::int64_t first,
                          std::int64_t end) = 0;
};

/// A coupling for which the state and the steps may be just this member's parts. So it may combine
/// them entry by entry, but must measure and compare them only through the CoupledSystem.
class THERMOVEM_API DistributedCoupling : public Coupling {};

} // namespace thermovem
