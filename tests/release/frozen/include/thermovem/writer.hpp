// A format for results, named in `output.formats`.
#pragma once

#include <thermovem/plugin.hpp>
#include <thermovem/solution.hpp>

namespace thermovem {

/// Where a run's files go. Names are relative, such as "frames/a.vtu". What a call of a writer has
/// written appears when the call is over, whole or not at all; a full disk is reported then.
class THERMOVEM_API OutputFolder {
public:
  virtual ~OutputFolder() = default;
  virtual void write(const std::string& name, std::string_view contents) = 0;
  /// A file of the run that this one restarted from, if there is one.
  [[nodiscard]] virtual std::optional<std::string> read_earlier(const std::string& name) const = 0;
  /// Makes such a file part of these results too. False if it does not exist.
  virtual bool inherit(const std::string& name) = 0;
};

/// Columns of one length. A value that does not exist is NaN.
using Table = Named<std::vector<double>>;

struct Results {
  const Solution& solution;
  Named<Table> profiles; ///< Columns s (the distance along it), x, y, then its formulas.
  Table history;         ///< Columns t, then the quantities. Empty for a steady run.
  /// By column of the history: "min", "min_at", "max", "max_at" and, of the second half, "mean",
  /// "amplitude" and "frequency" (if it oscillates).
  Named<Named<double>> statistics;
};

/// Every member of the team makes the same calls, and each file must be written by one of them.
class THERMOVEM_API Writer : public Component {
public:
  /// Called in a time-dependent run for the first state, whose number is not 0 after a restart,
  /// and for each accepted step. A frame is wanted when `step.output_due`.
  virtual void step(const TimeStep& /*step*/, const Solution& /*solution*/,
                    OutputFolder& /*folder*/) {}
  /// If the run did not converge, these files are put in the subfolder "unconverged".
  virtual void finish(const Results& results, OutputFolder& folder) = 0;
};

} // namespace thermovem

/// Exports a class derived from Writer. The keys that it declares are keys of [output].
#define THERMOVEM_WRITER(TYPE) THERMOVEM_PLUGIN(writer, TYPE)
