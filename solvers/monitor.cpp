#include "solvers/monitor.hpp"

#include "framework/support/team.hpp"

#include <algorithm>
#include <iterator>

namespace thermovem {

void Monitor::notice_once(const std::string& text) {
  if (said_.insert(text).second) {
    observer_.notice(text);
  }
}

void Monitor::warn(const std::string& topic, Warning warning) {
  if (std::ranges::count(warnings_, topic, &Named<Warning>::value_type::first) == 0) {
    warnings_.emplace_back(topic, std::move(warning));
  }
}

std::vector<Warning> Monitor::warnings() const {
  std::vector<Warning> list;
  std::ranges::transform(warnings_, std::back_inserter(list), &Named<Warning>::value_type::second);
  return list;
}

void Monitor::begin_iterations(const Team& team) { bytes_before_ = bytes_sent_by(team); }

void Monitor::record(Iteration iteration, const Team& team) {
  ++summary_.total_iterations;
  observer_.iteration(summary_.history.emplace_back(std::move(iteration)));
  iteration_bytes += max_over(team, bytes_sent_by(team) - bytes_before_);
  begin_iterations(team);
  if (on_any(team, observer_.should_stop())) {
    throw Interrupted("interrupted");
  }
}

const char* Monitor::switch_to(const char* phase) {
  const auto now = std::chrono::steady_clock::now();
  if (phase_ != nullptr) {
    Named<double>& seconds = summary_.seconds;
    auto entry = std::ranges::find(seconds, phase_, &Named<double>::value_type::first);
    if (entry == seconds.end()) {
      entry = seconds.emplace(entry, phase_, 0);
    }
    entry->second += std::chrono::duration<double>(now - since_).count();
  }
  since_ = now;
  return std::exchange(phase_, phase);
}

} // namespace thermovem
