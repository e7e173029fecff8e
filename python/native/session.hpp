// A simulation with its observer and its output. Python gets only copies of what it holds, since
// set_parameter and solve replace the solution. thermovem/simulation.py keeps threads apart.
#pragma once

#include "python/native/case_source.hpp"
#include "python/native/listener.hpp"

namespace thermovem::python {

/// No member needs the interpreter's lock.
class Session {
public:
  Session(const CaseSource& source, int threads);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  void set_parameter(const std::string& name, double value);
  void restart(const std::string& path);
  void start_from(const Session& other);
  /// Writes the results as the command does, unless `folder` is empty.
  void solve(const std::string& folder, const Callbacks& callbacks);
  /// The results of a steady case that has been solved.
  void write(const std::string& folder);

  /// Whether a restart or a solve, even one that failed, has given the fields their values.
  [[nodiscard]] bool has_fields() const { return has_fields_; }
  /// Whether the summary describes those fields, and they have converged.
  [[nodiscard]] bool is_solved() const {
    return !is_restarted_ && simulation_.solution().summary().converged;
  }
  /// The entries of [parameters] that are one number.
  [[nodiscard]] Named<double> parameters() const;
  [[nodiscard]] std::string summary_json() const;
  [[nodiscard]] std::string report() const;

  [[nodiscard]] Simulation& simulation() { return simulation_; }
  [[nodiscard]] Listener& listener() { return listener_; }

private:
  [[nodiscard]] Named<Named<double>> statistics() const;
  void solve_and_record(output::Recorder& recorder);

  Listener listener_;
  Simulation simulation_;
  std::string earlier_results_; ///< The folder whose frames the next run in time continues.
  bool has_fields_ = false, is_restarted_ = false;
};

} // namespace thermovem::python
