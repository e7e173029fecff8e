// thermovem study: runs a case again and again, refining it or varying its keys.
#include "app/command_line.hpp"
#include "app/run/progress.hpp"
#include "app/run/signals.hpp"
#include "app/run/warnings.hpp"
#include "app/study/tables.hpp"
#include "framework/support/launcher.hpp"
#include "simulation/output/summary_file.hpp"

#include <thermovem/solid_solution.hpp>

#include <fmt/format.h>

#include <cstdio>

namespace thermovem::app {
namespace {

/// Shows the first run's notices, which later runs would only repeat.
class Listener final : public Observer {
public:
  explicit Listener(Progress& progress) : progress_(progress) {}

  void notice(const std::string& text) override {
    if (is_first_run) {
      progress_.notice(text);
    }
  }
  void phase(const std::string& name) override { progress_.phase(name); }
  bool should_stop() override { return stop_requested(); }

  bool is_first_run = true;

private:
  Progress& progress_;
};

class Study {
public:
  Study(std::string case_file, Options options, Refinement refinement, const std::string& folder,
        Progress& progress)
      : case_file_(std::move(case_file)), options_(std::move(options)), refinement_(refinement),
        progress_(progress), listener_(progress) {
    options_.observer = &listener_;
    if (launched_rank() == 0) {
      folder_.emplace(folder, "", alone_, [&](const std::string& text) { progress_.notice(text); });
    }
  }

  void run(const Variant& variant) {
    const auto start = output::Clock::now();
    bool converged = false;
    if (variant.continues && series_.back().runs.back().converged) {
      converged = solve(variant, true);
    }
    converged = converged || solve(variant, false);
    failures_ += converged ? 0 : 1;
    listener_.is_first_run = false;
    keep_warnings(variant);

    Outcome outcome = outcome_of(simulation_->solution(), variant, converged);
    outcome.seconds = output::seconds_since(start);
    const std::size_t count = series_.size();
    add_outcome(series_, std::move(outcome), refinement_);
    if (count > 0 && series_.size() > count) {
      print(estimates_text(estimates_of(series_[count - 1], refinement_)) + "\n");
    }
    print(latest_row(series_.back(), refinement_));
  }

  /// Prints the last estimates and writes the files, also of a study that was cut short.
  void finish(bool is_whole) {
    if (series_.empty() || !folder_) {
      return;
    }
    print(estimates_text(estimates_of(series_.back(), refinement_)));
    Named<Named<Named<double>>> estimates;
    for (const Series& series : series_) {
      if (const auto warning = facet_warning(series, refinement_)) {
        warnings_.push_back(*warning);
      }
      estimates.push_back({series.name.empty() ? "all" : series.name, {}});
      for (const auto& [name, estimate] : estimates_of(series, refinement_)) {
        estimates.back().second.push_back(
            {name,
             {{"value", estimate.value}, {"error", estimate.error}, {"rate", estimate.rate}}});
      }
    }
    const bool success = is_whole && failures_ == 0;
    folder_->write("study.csv", study_csv(series_));
    if (const std::string svg = study_svg(series_, refinement_); !svg.empty()) {
      folder_->write("study.svg", svg);
    }
    folder_->write(output::summary_file_name, output::study_json(success, warnings_, estimates));
    folder_->publish(success);
  }

  [[nodiscard]] int failures() const { return failures_; }
  [[nodiscard]] const std::vector<Warning>& warnings() const { return warnings_; }

private:
  /// Each says which run it comes from.
  void keep_warnings(const Variant& variant) {
    const Solution& solution = simulation_->solution();
    std::string label = fmt::format("Run {} ({} cells, order {}", ++runs_,
                                    AnySolution::of(solution).cell_count(), solution.order());
    for (const auto& [key, value] : variant.choices) {
      label += fmt::format(", {} = {}", key, value);
    }
    for (const Warning& warning : solution.warnings()) {
      warnings_.push_back({warning.kind, label + "): " + warning.text});
    }
  }

  bool solve(const Variant& variant, bool from_last) {
    std::optional<Simulation> last;
    if (from_last) {
      last = std::move(simulation_);
    }
    simulation_.reset();
    options_.overrides = variant.overrides;
    simulation_.emplace(case_file_, options_);
    if (last) {
      simulation_->start_from(*last);
      last.reset();
    }
    try {
      simulation_->solve();
      return true;
    } catch (const NotConverged& error) {
      progress_.notice(from_last ? "no convergence from the last solution; starting afresh"
                                 : error.what());
      return false;
    }
  }

  void print(const std::string& text) {
    if (folder_) {
      progress_.clear_status();
      std::fputs(text.c_str(), stdout);
      std::fflush(stdout);
    }
  }

  std::string case_file_;
  Options options_;
  Refinement refinement_;
  Progress& progress_;
  Listener listener_;
  Team alone_;
  std::optional<output::Folder> folder_; ///< Of the first process, which also prints.
  std::optional<Simulation> simulation_;
  std::vector<Series> series_;
  std::vector<Warning> warnings_;
  int runs_ = 0, failures_ = 0;
};

/// Returns false if a signal stopped it.
bool run_all(Study& study, const std::vector<Variant>& variants) {
  try {
    for (const Variant& variant : variants) {
      study.run(variant);
    }
  } catch (const Interrupted&) {
    study.finish(false);
    return false;
  } catch (const std::exception&) {
    study.finish(false);
    throw;
  }
  study.finish(true);
  return true;
}

} // namespace

int study(const Arguments& arguments) {
  std::string case_file, folder;
  Options options;
  StudyRequest request;
  bool quiet = false, strict = false;
  CommandLine line(
      "study CASE [options]",
      "Refines a case and prints errors, rates and extrapolated quantities, or sweeps\n"
      "its parameters. Writes study.csv and study.svg.");
  line.positional("CASE", case_file);
  line.option("refine", "N", request.levels, "N meshes: the case's, then each twice as fine");
  line.option("mesh", "FILE", request.meshes, "A mesh file; repeat it, from coarse to fine");
  line.option("orders", "2,3,4", request.orders, "Raise the order");
  line.option("steps", "0.1,0.05", request.steps, "Shorten the time step");
  line.option("vary", "KEY=A,B,C", request.varied,
              "Do it all for each value of a parameter or key; may be repeated");
  line.flag("fresh", request.fresh, "Start each run of a sweep afresh, not from the last");
  line.option("output", "DIR", folder, "The folder for the results (default: CASE-study)");
  line.case_options(options);
  line.flag("quiet", quiet, "Print only the tables, errors and warnings");
  line.flag("strict", strict, strict_help);
  if (!line.parse(arguments)) {
    return 0;
  }
  if (folder.empty()) {
    folder = output::Path(case_file).stem().string() + "-study";
  }
  const auto variants = list_variants(case_file, options.overrides, request);

  defer_signals();
  bool finished = false;
  int status = 0;
  {
    Progress progress(quiet);
    Study study(case_file, options, request.refinement(), folder, progress);
    finished = run_all(study, variants);
    progress.say(finished ? "\nResults are in " + folder : "\nInterrupted");
    progress.clear_status();
    status = close_with_warnings(study.warnings(), strict);
    if (finished && study.failures() > 0) {
      throw NotConverged(
          fmt::format("{} of the {} runs did not converge", study.failures(), variants.size()));
    }
  }
  if (!finished || stop_requested()) {
    end_by_signal();
  }
  return status;
}

} // namespace thermovem::app
