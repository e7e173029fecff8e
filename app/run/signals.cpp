#include "app/run/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <string_view>

namespace thermovem::app {
namespace {

std::atomic<int> noted = 0;
std::atomic<long> noted_at = 0; ///< Milliseconds.

bool on_terminal = false;

void note(int signal) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const long milliseconds = now.tv_sec * 1000 + now.tv_nsec / 1000000;
  // Launchers such as timeout and mpirun deliver one request twice in quick succession.
  if (noted == 0) {
    noted_at = milliseconds;
    noted = signal;
    constexpr std::string_view words =
        "\nStopping after this iteration; once more ends the run unsaved\n";
    if (on_terminal) {
      [[maybe_unused]] const auto written = write(STDERR_FILENO, words.data(), words.size());
    }
  } else if (milliseconds - noted_at >= 1000) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

} // namespace

void defer_signals() {
  on_terminal = isatty(STDERR_FILENO) != 0;
  struct sigaction action {};
  action.sa_handler = note;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

bool stop_requested() { return noted != 0; }

void end_by_signal() {
  const int signal = noted != 0 ? noted.load() : SIGTERM; // Another rank may have received it.
  std::fflush(nullptr);
  std::signal(signal, SIG_DFL);
  std::raise(signal);
  std::_Exit(128 + signal);
}

} // namespace thermovem::app
