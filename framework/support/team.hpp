// Single numbers on which a team agrees. The whole team makes every call.
#pragma once

#include <thermovem/team.hpp>

namespace thermovem {

inline double sum_over(const Team& team, double own) {
  team.sum({&own, 1});
  return own;
}

inline double max_over(const Team& team, double own) {
  team.max({&own, 1});
  return own;
}

inline bool on_any(const Team& team, bool own) { return max_over(team, own ? 1 : 0) != 0; }

/// Whether each member has as many more bytes free as it asks for.
bool all_have_memory(const Team& team, double bytes);

/// The lowest rank of those that offer the largest value.
inline int rank_of_max(const Team& team, double own) {
  const bool is_beaten = own < max_over(team, own);
  return static_cast<int>(-max_over(team, is_beaten ? -team.size() : -team.rank()));
}

/// Gives every member the values of one.
void copy_from(const Team& team, int rank, std::span<double> values);

/// See DistributedTeam::bytes_sent; 0 for a team that does not count them.
double bytes_sent_by(const Team& team);

} // namespace thermovem
