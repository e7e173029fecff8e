// The embedding API: load a case, set parameters, solve, and read the results.
#pragma once

#include <thermovem/solution.hpp>

#include <memory>

namespace thermovem {

/// Hears how a run goes. All calls come from the thread that called the simulation.
class THERMOVEM_API Observer {
public:
  virtual ~Observer() = default;
  /// A default that was taken, a repair, a change of strategy.
  virtual void notice(const std::string& /*text*/) {}
  /// "mesh", "spaces", "solve", "quantities".
  virtual void phase(const std::string& /*name*/) {}
  virtual void iteration(const Iteration& /*iteration*/) {}
  /// The initial state and each accepted time step; the summary has its quantities.
  virtual void step(const TimeStep& /*step*/, const Solution& /*solution*/) {}
  /// Asked after every iteration. True makes solve() throw Interrupted.
  virtual bool should_stop() { return false; }
};

struct Options {
  std::vector<std::string> overrides; ///< "KEY=VALUE", as for --set.
  std::vector<std::string> plugin_path;
  int threads = 0; ///< 0 uses the cores available.
  Observer* observer = nullptr;
};

/// The result of comparing one block of the Jacobian with finite differences.
struct JacobianCheck {
  std::string component; ///< "physics.flow", "laws.mu".
  std::string block;     ///< "d(u)/d(T)".
  double error = 0;      ///< Relative.
  bool passed = false;
};

class Simulation {
public:
  /// Reads the case and its mesh, and checks all that can be known without solving.
  explicit Simulation(const std::string& case_file, Options options = {});
  Simulation(Simulation&&) noexcept;
  Simulation& operator=(Simulation&&) noexcept;
  ~Simulation();

  /// Changes an entry of [parameters]. The next steady solve starts from the last solution. Earlier
  /// references to solution() and to the summary end here.
  void set_parameter(const std::string& name, double value);
  /// Starts from a state file, or from the one in a results folder, on any mesh and order.
  void restart(const std::string& path);
  /// Starts from another simulation's solution, on any mesh and order.
  void start_from(const Simulation& other);

  /// After NotConverged or Interrupted, solution() holds the last good state.
  const Summary& solve();

  /// An entry of [quantities]; NAME_x, NAME_y and NAME_z for a vector's components.
  [[nodiscard]] double quantity(const std::string& name) const;
  /// A formula's value at a position: the mean over the cells that touch it.
  [[nodiscard]] double probe(const std::string& formula, Point position) const;
  /// The same in a 3D case.
  [[nodiscard]] double probe_3d(const std::string& formula, double x, double y, double z) const;
  [[nodiscard]] const Solution& solution() const;

  [[nodiscard]] std::vector<JacobianCheck> check_jacobian();

  class Run; ///< Not part of the public interface, like the next two.
  explicit Simulation(std::unique_ptr<Run> run);
  [[nodiscard]] Run& run() const { return *run_; }

private:
  std::unique_ptr<Run> run_;
};

/// "MAJOR.MINOR.PATCH".
std::string version();

} // namespace thermovem
