#include "app/run/progress.hpp"

#include "app/run/signals.hpp"
#include "framework/support/launcher.hpp"
#include "simulation/output/history.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace thermovem::app {
namespace {

constexpr const char* clear_line = "\r\033[K";

bool is_terminal() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && (kind == nullptr || std::string_view(kind) != "dumb");
}

/// A log that cannot be written is no reason to lose the run.
void put(const std::string& text) { std::fputs(text.c_str(), stderr); }

} // namespace

std::string duration_text(double seconds) {
  if (seconds < 59.5) {
    return fmt::format("{:.{}f} s", seconds, seconds < 10 ? 2 : 0);
  }
  const auto whole = std::lround(std::min(seconds, 1e12));
  return whole < 3600 ? fmt::format("{} min {:02} s", whole / 60, whole % 60)
                      : fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

Progress::Progress(bool quiet) : quiet_(quiet || launched_rank() != 0), terminal_(is_terminal()) {}

Progress::~Progress() { clear_status(); }

void Progress::clear_status() {
  if (std::exchange(has_status_, false)) {
    put(clear_line);
  }
}

void Progress::say(const std::string& text) {
  if (!quiet_) {
    clear_status();
    put(text + "\n");
  }
}

void Progress::show_status(std::string text) {
  if (quiet_ || !terminal_) {
    return;
  }
  // A line that wrapped could not be rewritten.
  winsize window{};
  const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
  text.resize(std::min<std::size_t>(text.size(), known ? window.ws_col - 1 : 79));
  put(clear_line + text);
  has_status_ = true;
}

void Progress::notice(const std::string& text) { say("note: " + text); }

void Progress::phase(const std::string& name) {
  phase_ = name;
  if (!first_step_) {
    show_status(fmt::format("{} ... {}", name, duration_text(output::seconds_since(start_))));
  }
}

void Progress::iteration(const Iteration& iteration) {
  last_update_ = 0;
  for (const auto& update : iteration.updates) {
    last_update_ = std::max(last_update_, update.second);
  }
  if (quiet_ || expects_steps_) {
    return;
  }
  if (iteration.stage != std::exchange(stage_, iteration.stage)) {
    say(stage_.empty() ? "the case as given" : stage_);
  }
  std::string line = fmt::format("{:>4}  {:<11} change in", iteration.number, iteration.method);
  for (const auto& [field, update] : iteration.updates) {
    line += fmt::format("  {} {:.1e}", field, update);
  }
  const std::string elapsed = duration_text(output::seconds_since(start_));
  say(line + "   " + elapsed);
  show_status(fmt::format("{} ... change {:.1e}, {}", phase_, last_update_, elapsed));
}

void Progress::step(const TimeStep& step, const Solution& solution) {
  if (next_ != nullptr) {
    next_->step(step, solution);
  }
  const Moment now{step.time, output::seconds_since(start_)};
  if (!first_step_) {
    first_step_ = last_line_ = now;
    say(fmt::format("Stepping from t = {:g} to {:g}", step.time, step.end));
    return;
  }
  const double span = step.end - first_step_->time;
  const bool line_due = now.time - last_line_.time >= 0.04999 * span || now.time >= step.end ||
                        (!terminal_ && now.seconds - last_line_.seconds >= 30);
  if (!line_due && now.seconds - last_status_.seconds < 0.1) {
    return;
  }
  const double pace = (now.seconds - first_step_->seconds) / (now.time - first_step_->time);
  std::string line =
      fmt::format("{:3.0f}%  t = {:<9.6g} step {} of {:.3g}, change {:.0e}, {} left",
                  std::floor(100 * (step.time - step.start) / (step.end - step.start) + 1e-6),
                  step.time, step.number, step.step, last_update_,
                  duration_text(pace * std::max(0.0, step.end - now.time)));
  const auto quantities = output::scalar_quantities(solution.summary());
  for (std::size_t i = 0; i < std::min<std::size_t>(quantities.size(), 3); ++i) {
    line += fmt::format("  {} {:.6g}", quantities[i].first, quantities[i].second);
  }
  last_status_ = now;
  if (line_due) {
    last_line_ = now;
    say(line);
  } else {
    show_status(line);
  }
}

bool Progress::should_stop() { return stop_requested(); }

} // namespace thermovem::app
