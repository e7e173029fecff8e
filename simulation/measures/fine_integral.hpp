// Adds to an integral what its quadrature misses of a formula's narrow features.
#pragma once

#include "framework/assembly/fine_data.hpp"
#include "simulation/measures/quantities.hpp"

namespace thermovem {

struct Integrand {
  Expression formula;
  std::string key;          ///< For a warning.
  std::vector<Side> places; ///< Sides, or cells with the index Rule::inside.
  double factor;
};

/// `plain` must use one more point in each direction than the forms do.
Measure with_fine_parts(Measure plain, const Discretisation& discretisation,
                        const Integrand& integrand);

/// Adds the relative error that the data may be left with to the cells in which they are corrected.
/// The whole team calls it.
void add_fine_errors(FineData& data, std::span<const Patch> patches, const Team& team,
                     std::span<double> by_cell);

} // namespace thermovem
