// The quantities of a time-dependent run, step by step, and what can be said of them.
#pragma once

#include <thermovem/writer.hpp>

namespace thermovem::output {

/// One number for each name: a vector's components are NAME_x and NAME_y.
Named<double> scalar_quantities(const Summary& summary);

/// Adds a row; the first one also sets the columns.
void add_row(Table& history, double time, const Named<double>& quantities);

/// Puts the rows of `earlier` up to the time of the history's only row in front of it. Columns are
/// matched by name. A row that both have is taken from `earlier`, which knew the step before it.
void continue_history(Table& history, const Table& earlier);

/// See Results::statistics. Times increase; values that are NaN are left out.
Named<double> statistics_of(std::span<const double> times, std::span<const double> values);

} // namespace thermovem::output
