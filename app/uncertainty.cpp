// thermovem uncertainty: the statistics of a case whose parameters are random.
#include "simulation/uncertainty/uncertainty.hpp"

#include "app/command_line.hpp"
#include "app/run/progress.hpp"
#include "app/run/signals.hpp"
#include "app/run/warnings.hpp"
#include "app/uncertainty/table.hpp"
#include "framework/case/case_file.hpp"

#include <fmt/format.h>

#include <optional>
#include <utility>

namespace thermovem::app {
namespace {

/// Counts the samples in the status line, and now and then in a line that stays.
class SampleCounter {
public:
  explicit SampleCounter(Progress& progress) : progress_(progress) {}

  void operator()(int done, int planned) {
    constexpr double seconds_between_lines = 10;
    const double now = output::seconds_since(progress_.start());
    if (first_done_ == 0) {
      first_done_ = done;
      first_time_ = last_line_ = now;
    }
    std::string text = fmt::format("sample {}", done);
    if (planned > done && done > first_done_) {
      const double pace = (now - first_time_) / (done - first_done_);
      text += fmt::format(" of {}, {} left in this round", planned,
                          duration_text(pace * (planned - done)));
    }
    if (now - last_line_ >= seconds_between_lines) {
      last_line_ = now;
      progress_.say(text);
    }
    progress_.phase(text);
  }

private:
  Progress& progress_;
  int first_done_ = 0;
  double first_time_ = 0, last_line_ = 0;
};

} // namespace

int uncertainty(const Arguments& arguments) {
  std::string case_file;
  Options options;
  UncertaintyOptions own;
  bool quiet = false, strict = false;
  CommandLine line("uncertainty CASE [options]",
                   "Finds the statistics of a steady case whose parameters in [uncertain] are "
                   "random.\nThe table [sampling] says how well.");
  line.positional("CASE", case_file);
  line.option("output", "DIR", own.folder,
              "The folder for the results (default: CASE-uncertainty)");
  line.case_options(options);
  line.option("restart", "DIR", own.restart, "Go on from the samples in a results folder");
  line.flag("quiet", quiet, "Print errors and warnings only");
  line.flag("strict", strict, strict_help);
  if (!line.parse(arguments)) {
    return 0;
  }
  const std::string title = output::Path(case_file).stem().string();
  if (own.folder.empty()) {
    own.folder = title + "-uncertainty";
  }

  std::optional<UncertaintyRun> result;
  {
    Progress progress(quiet);
    options.observer = &progress;
    own.say = [&](const std::string& text) { progress.say(text); };
    bool has_samples = false;
    own.sampled = [&, count = SampleCounter(progress)](int done, int planned) mutable {
      if (!std::exchange(has_samples, true)) {
        defer_signals(); // Until now there was nothing to save.
      }
      count(done, planned);
    };
    try {
      result = find_uncertainty(title, read_case(case_file, options.overrides), options, own);
      progress.say(statistics_table(result->uncertainty));
      progress.say("Results are in " + own.folder + " (" +
                   duration_text(output::seconds_since(progress.start())) + ")");
    } catch (const Interrupted&) {
      progress.say("Interrupted. To go on, add --restart " + own.folder);
    }
  }
  const int status = result ? close_with_warnings(result->warnings, strict) : 0;
  if (!result || stop_requested()) {
    end_by_signal();
  }
  return status;
}

} // namespace thermovem::app
