// SuiteSparse's two direct solvers, with 64-bit indices.
#pragma once

#include <thermovem/linear_solver.hpp>

namespace thermovem::suitesparse {

/// UMFPACK.
std::unique_ptr<Factorisation> make_lu();
/// CHOLMOD, for symmetric matrices. It reports one that is not positive definite as singular.
std::unique_ptr<Factorisation> make_cholesky();

} // namespace thermovem::suitesparse
