// thermovem run: solves a case and writes its results.
#include "app/command_line.hpp"
#include "app/run/closing.hpp"
#include "app/run/progress.hpp"
#include "app/run/signals.hpp"
#include "app/run/warnings.hpp"
#include "simulation/case_access.hpp"

namespace thermovem::app {
namespace {

/// Returns false if a signal stopped the solve.
bool solve_and_record(Simulation& simulation, output::Recorder& recorder, Progress& progress,
                      const std::string& folder) {
  try {
    simulation.solve();
    // Shown first, so that a full disk does not take the numbers with it.
    progress.say(closing_summary(simulation.solution(), recorder.statistics()));
    progress.phase("output");
    recorder.succeeded();
  } catch (const Interrupted&) {
    recorder.interrupted("the run was interrupted");
    progress.say("Interrupted. What it had reached is in " + folder);
    return false;
  } catch (const NotConverged& error) {
    recorder.failed(error.what());
    progress.say("Not converged. What it had reached is in " + folder);
    progress.clear_status();
    close_with_warnings(simulation.solution().warnings(), false); // They may hold the cause.
    throw;
  } catch (const std::exception& error) {
    recorder.abandoned(error.what());
    throw;
  }
  progress.say("Results are in " + folder + " (" +
               duration_text(output::seconds_since(progress.start())) + ")");
  return true;
}

} // namespace

int run(const Arguments& arguments) {
  std::string case_file, folder, restart;
  Options options;
  bool quiet = false, strict = false;
  CommandLine line("run CASE [options]", "Solves a case and writes its results.");
  line.positional("CASE", case_file);
  line.option("output", "DIR", folder, "The folder for the results (default: CASE-results)");
  line.case_options(options);
  line.option("restart", "DIR", restart, "Start from the state in a results folder");
  line.flag("quiet", quiet, "Print errors and warnings only");
  line.flag("strict", strict, strict_help);
  if (!line.parse(arguments)) {
    return 0;
  }
  if (folder.empty()) {
    folder = output::Path(case_file).stem().string() + "-results";
  }

  bool finished = false;
  std::vector<Warning> warnings;
  {
    Progress progress(quiet);
    options.observer = &progress;
    Simulation simulation(case_file, options);
    if (!restart.empty()) {
      simulation.restart(restart);
    }
    defer_signals();
    output::Recorder recorder(
        simulation, folder, restart, [&](const std::string& text) { progress.notice(text); },
        progress.start());
    progress.forward_to(recorder);
    if (case_table(simulation).find("time") != nullptr) {
      progress.expect_steps();
    }
    finished = solve_and_record(simulation, recorder, progress, folder);
    warnings = simulation.solution().warnings();
  }
  const int status = close_with_warnings(warnings, strict);
  if (!finished || stop_requested()) {
    end_by_signal();
  }
  return status;
}

} // namespace thermovem::app
