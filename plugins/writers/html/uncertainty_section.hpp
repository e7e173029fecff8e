// What the report says of a case with random inputs.
#pragma once

#include <thermovem/uncertainty.hpp>

#include <string>

namespace thermovem::writers {

/// The inputs, and for each quantity its statistics and its histogram.
std::string uncertainty_section(const Uncertainty& uncertainty);

} // namespace thermovem::writers
