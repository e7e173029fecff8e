// Two columns of numbers out of a CSV file as spreadsheets save it.
#pragma once

#include <thermovem/settings.hpp>

struct Sample {
  double argument, value;
  int line;
};

/// Reads the keys `file` and `columns`. At least two samples, with strictly rising arguments.
std::vector<Sample> read_samples(const thermovem::Settings& settings);
