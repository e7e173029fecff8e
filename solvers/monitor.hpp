// Where the solvers report: to the observer, and into the summary's counts and times.
#pragma once

#include <thermovem/simulation.hpp>

#include <chrono>
#include <set>

namespace thermovem {

class Monitor {
public:
  explicit Monitor(Observer* observer) : observer_(observer != nullptr ? *observer : silent_) {}

  [[nodiscard]] Observer& observer() const { return observer_; }
  [[nodiscard]] Summary& summary() { return summary_; }
  [[nodiscard]] const Summary& summary() const { return summary_; }

  /// Those of GMRES, in all.
  long linear_iterations = 0;
  /// What the busiest member of the team sent in each nonlinear iteration, in all.
  double iteration_bytes = 0;
  /// The most that one solve took.
  int longest_linear_solve = 0;
  /// The factorisations whose coarse level took multigrid.
  int multigrid_setups = 0;

  /// For what would otherwise be said at every order or step.
  void notice_once(const std::string& text);
  /// Records a reason to doubt the result. Of those with one `topic`, such as "range of T", the
  /// first is kept. Every member of the team makes the same calls.
  void warn(const std::string& topic, Warning warning);
  [[nodiscard]] std::vector<Warning> warnings() const;
  /// From now on the warnings so far, which are about the case itself, outlast forget_warnings().
  void keep_warnings() { kept_warnings_ = warnings_.size(); }
  void forget_warnings() { warnings_.resize(kept_warnings_); }
  /// What the team sends from now on counts towards the next iteration that is recorded.
  void begin_iterations(const Team& team);
  /// Throws Interrupted if the observer of any member of the team asks to stop.
  void record(Iteration iteration, const Team& team);

  /// Charges the time of its scope to a phase, less that of the timers inside it.
  class Timer {
  public:
    Timer(Monitor& monitor, const char* phase)
        : monitor_(monitor), outer_(monitor.switch_to(phase)) {}
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;
    ~Timer() { monitor_.switch_to(outer_); }

  private:
    Monitor& monitor_;
    const char* outer_;
  };

private:
  /// Returns the phase that ends.
  const char* switch_to(const char* phase);

  Observer silent_;
  Observer& observer_;
  Summary summary_;
  std::set<std::string> said_;
  Named<Warning> warnings_; ///< By topic.
  std::size_t kept_warnings_ = 0;
  double bytes_before_ = 0;
  const char* phase_ = nullptr;
  std::chrono::steady_clock::time_point since_;
};

} // namespace thermovem
