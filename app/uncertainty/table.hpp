// The table of statistics that ends the log.
#pragma once

#include <thermovem/uncertainty.hpp>

#include <string>

namespace thermovem::app {

std::string statistics_table(const Uncertainty& uncertainty);

} // namespace thermovem::app
