// Passes what a run says on to Python, and stops the run when Python raises an exception.
#pragma once

#include "python/native/calls.hpp"
#include "simulation/output/recorder.hpp"

#include <chrono>
#include <exception>

namespace thermovem::python {

/// The caller keeps these alive. The first two may be None.
struct Callbacks {
  py::handle on_iteration, on_step;
  py::handle poll; ///< Any call of Python code runs the handlers of signals, such as Ctrl-C's.
};

/// Is called without the interpreter's lock.
class Listener final : public Observer {
public:
  /// Does the work with these callbacks, and throws what one of them raised. The recorder, which
  /// may be null, is given the time steps.
  void attend(const Callbacks& callbacks, output::Recorder* recorder,
              const std::function<void()>& work);

  void notice(const std::string& text) override { notes.push_back(text); }
  void iteration(const Iteration& iteration) override;
  void step(const TimeStep& step, const Solution& solution) override;
  bool should_stop() override;

  std::vector<std::string> notes; ///< Until Python takes them.
  Table history;                  ///< A run that does not begin at step 0 continues it.

private:
  void call(const std::function<void()>& python);

  std::optional<Callbacks> callbacks_;
  output::Recorder* recorder_ = nullptr;
  std::exception_ptr raised_;
  bool has_stepped_ = false;
  output::Clock::time_point polled_;
};

} // namespace thermovem::python
