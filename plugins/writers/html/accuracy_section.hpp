// What the report says of error estimates, adaptation and sensitivities.
#pragma once

#include <thermovem/accuracy.hpp>

namespace thermovem::writers {

/// HTML to stand beside a quantity's value; empty if it has no estimate.
std::string estimate_beside(const Accuracy& accuracy, const std::string& quantity);
/// Empty unless the case adapts or asks for sensitivities.
std::string accuracy_section(const Accuracy& accuracy);

} // namespace thermovem::writers
