// Writes a run's results to a folder, as it goes and at its end.
#pragma once

#include "simulation/output/folder.hpp"
#include "simulation/output/plan.hpp"

#include <chrono>

namespace thermovem::output {

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

class Recorder final : public Observer {
public:
  /// Checks what the case asks for, then the folder. `start` is when the run began.
  Recorder(const Simulation& simulation, const std::string& folder, const std::string& restart,
           const Folder::Notice& notice, Clock::time_point start = Clock::now());

  void step(const TimeStep& step, const Solution& solution) override;

  /// After solve() returned.
  void succeeded();
  /// After NotConverged: the state, and what the writers make of it in "unconverged".
  void failed(const std::string& why);
  /// After Interrupted: only the state, which is quick.
  void interrupted(const std::string& why);
  /// After any other error: a time-dependent run's summary says why it ended, if the disk allows.
  void abandoned(const std::string& why) noexcept;

  /// See Results::statistics.
  [[nodiscard]] Named<Named<double>> statistics() const;

private:
  void call_writers(const std::function<void(const std::string&, Writer&)>& call);
  void write_results(bool with_state);
  void write_results_or_rescue(bool with_state);
  void write_state();
  void write_case();
  /// An empty `failure` means success.
  void publish_with_summary(const std::string& failure);
  void timed(const std::function<void()>& work);

  const Simulation& simulation_;
  const Solution& solution_;
  Plan plan_;
  Folder folder_;
  Table history_;
  Clock::time_point start_, work_start_;
  double seconds_ = 0; ///< Spent on output before work_start_.
};

} // namespace thermovem::output
