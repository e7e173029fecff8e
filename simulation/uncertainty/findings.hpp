// What a run of samples says in words and tables: its warnings, summary.json and samples.csv.
#pragma once

#include "simulation/uncertainty/random_inputs.hpp"
#include "simulation/uncertainty/samples.hpp"

#include <thermovem/uncertainty.hpp>

#include <string>
#include <vector>

namespace thermovem::uncertainty {

/// That samples have failed, and each warning that samples gave, with how many did.
std::vector<Warning> warnings_of_samples(const Samples& samples, const RandomInputs& random);

/// A row for each sample, with its inputs, its quantities and why it failed.
std::string samples_csv(const Samples& samples, const RandomInputs& random,
                        const std::vector<std::string>& quantities);

struct Findings {
  std::string failure; ///< Why there are no statistics.
  Uncertainty uncertainty;
  std::vector<Warning> warnings;
  Named<double> seconds;
};

/// `plain` is the summary of the case by itself, from which it takes what holds for all samples.
std::string findings_json(const std::string& plain, const Findings& findings,
                          const Samples& samples, const RandomInputs& random,
                          const Sampling& sampling);

} // namespace thermovem::uncertainty
