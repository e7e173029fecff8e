#include "python/native/listener.hpp"

#include "simulation/output/history.hpp"

namespace thermovem::python {
namespace {

/// Taking the lock from a busy Python thread costs 5 ms, which is more than many an iteration.
constexpr double seconds_between_polls = 0.05;

} // namespace

void Listener::attend(const Callbacks& callbacks, output::Recorder* recorder,
                      const std::function<void()>& work) {
  callbacks_ = callbacks;
  recorder_ = recorder;
  has_stepped_ = false;
  polled_ = output::Clock::now();
  std::exception_ptr failure;
  try {
    work();
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  callbacks_.reset();
  recorder_ = nullptr;
  // What Python raised is the cause, and Interrupted only its effect.
  if (const std::exception_ptr raised = std::exchange(raised_, nullptr); raised || failure) {
    std::rethrow_exception(raised ? raised : failure);
  }
}

void Listener::call(const std::function<void()>& python) {
  if (raised_) {
    return;
  }
  const py::gil_scoped_acquire lock;
  try {
    python();
    callbacks_->poll();
  } catch (const py::error_already_set&) {
    raised_ = std::current_exception(); // It must not pass through the solvers and the plugins.
  }
  polled_ = output::Clock::now();
}

void Listener::iteration(const Iteration& iteration) {
  if (callbacks_ && !callbacks_->on_iteration.is_none()) {
    call([&] {
      callbacks_->on_iteration(text_of(iteration.stage), text_of(iteration.method),
                               iteration.number, dict_of(iteration.updates));
    });
  }
}

void Listener::step(const TimeStep& step, const Solution& solution) {
  const Named<double> quantities = output::scalar_quantities(solution.summary());
  const Table earlier = std::exchange(has_stepped_, true) ? Table() : std::exchange(history, {});
  output::add_row(history, step.time, quantities);
  if (step.number > 0) {
    output::continue_history(history, earlier);
  }
  if (recorder_ != nullptr) {
    recorder_->step(step, solution);
  }
  if (callbacks_ && !callbacks_->on_step.is_none()) {
    call([&] { callbacks_->on_step(step.number, step.time, step.step, dict_of(quantities)); });
  }
  if (raised_) {
    throw Interrupted("interrupted");
  }
}

bool Listener::should_stop() {
  if (callbacks_ && output::seconds_since(polled_) >= seconds_between_polls) {
    call([] {});
  }
  return raised_ != nullptr;
}

} // namespace thermovem::python
