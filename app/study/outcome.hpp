// What a study keeps of each run, and what follows from a series of them.
#pragma once

#include "app/study/extrapolation.hpp"
#include "app/study/variants.hpp"

#include <thermovem/solid_mesh.hpp>

namespace thermovem::app {

struct Outcome {
  Named<std::string> choices;
  bool converged = false;
  int dimension = 2, cells = 0, order = 0, iterations = 0;
  /// The side of a square or a cube as large as the mean cell, or as two triangles or six
  /// tetrahedra.
  double h = 0;
  double step = NAN; ///< In time.
  double divergence = 0, seconds = 0;
  std::vector<Position> facet_corners;
  Named<double> unknowns;
  /// These are empty unless the run converged.
  Named<double> errors, quantities, ranges;
  Named<double> rates; ///< Of each error, since the run before.

  /// What goes to zero under this refinement.
  [[nodiscard]] double size(Refinement refinement) const;
};

/// Runs that differ only by refinement; in a plain sweep, only by the last varied key.
struct Series {
  std::string name; ///< "mesh.generator = cvt", or empty.
  std::vector<Outcome> runs;
};

/// NaN if there is no such entry.
double value_of(const Named<double>& entries, const std::string& name);
/// The names in a member of any run, in the order in which they appear.
std::vector<std::string> names_in(std::span<const Outcome> runs, Named<double> Outcome::*member);

Outcome outcome_of(const Solution& solution, const Variant& variant, bool converged);
/// Adds the run to the last series or a new one, and works out its rates.
void add_outcome(std::vector<Series>& all, Outcome outcome, Refinement refinement);
/// If the runs share straight edges that stand for a curve: that their error is left out.
std::optional<Warning> facet_warning(const Series& series, Refinement refinement);
/// For each quantity; none without refinement.
Named<Estimate> estimates_of(const Series& series, Refinement refinement);

} // namespace thermovem::app
