// The statistics of a steady case whose parameters are random: `thermovem uncertainty`.
#pragma once

#include <thermovem/settings.hpp>
#include <thermovem/simulation.hpp>
#include <thermovem/uncertainty.hpp>

#include <functional>
#include <string>
#include <vector>

namespace thermovem {

struct UncertaintyOptions {
  std::string folder;  ///< For the results. If it is empty, nothing is written.
  std::string restart; ///< A folder of results whose samples are to be used.
  /// Hears what each stage has achieved.
  std::function<void(const std::string&)> say = [](const std::string&) {};
  /// Is called after each new sample, with how many there are, and how many the present stage ends
  /// with; 0 if that is not known.
  std::function<void(int done, int planned)> sampled = [](int, int) {};
};

struct UncertaintyRun {
  Uncertainty uncertainty;
  std::vector<Warning> warnings;
  std::string summary; ///< The text of summary.json.
};

/// The observer hears of the way to the first solution, and may stop the run at any time. After
/// Interrupted or NotConverged, the folder holds the samples so far.
UncertaintyRun find_uncertainty(std::string title, const Value& case_as_read, Options options,
                                const UncertaintyOptions& uncertainty_options);

} // namespace thermovem
