// The eigenvalues and eigenvectors of a symmetric matrix.
#pragma once

#include "framework/dense/matrix.hpp"

#include <vector>

namespace thermovem {

struct Eigenpairs {
  std::vector<double> values; ///< The largest first.
  Matrix vectors;             ///< A row of length 1 for each.
};

Eigenpairs eigenpairs_of_symmetric(View a);

} // namespace thermovem
