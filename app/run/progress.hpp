// Tells the user how a run goes, on standard error. A terminal has a status line that is rewritten;
// a pipe gets plain lines.
#pragma once

#include "simulation/output/recorder.hpp"

namespace thermovem::app {

/// "0.31 s", "4 min 10 s", "2 h 05 min".
std::string duration_text(double seconds);

class Progress final : public Observer {
public:
  /// Under a launcher, all but the first process are quiet.
  explicit Progress(bool quiet);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() override;

  /// Passes time steps on.
  void forward_to(Observer& next) { next_ = &next; }
  /// Steps are reported, and not their iterations.
  void expect_steps() { expects_steps_ = true; }
  /// Prints lines that stay.
  void say(const std::string& text);
  void clear_status();
  [[nodiscard]] output::Clock::time_point start() const { return start_; }

  void notice(const std::string& text) override;
  void phase(const std::string& name) override;
  void iteration(const Iteration& iteration) override;
  void step(const TimeStep& step, const Solution& solution) override;
  bool should_stop() override;

private:
  void show_status(std::string text);

  bool quiet_, terminal_;
  Observer* next_ = nullptr;
  output::Clock::time_point start_ = output::Clock::now();
  std::string phase_, stage_;
  bool has_status_ = false, expects_steps_ = false;
  double last_update_ = 0; ///< The largest relative change in the latest iteration.

  /// A simulated time, and the seconds that the run had taken by then.
  struct Moment {
    double time, seconds;
  };
  std::optional<Moment> first_step_;
  Moment last_line_{}, last_status_{};
};

} // namespace thermovem::app
