// MUMPS's multifrontal LU and LDL^T, on one process.
#pragma once

#include <thermovem/tunable_factorisation.hpp>

#include <memory>

namespace thermovem {

/// Where an error is allowed it tries single precision first.
std::unique_ptr<TunableFactorisation> make_multifrontal();

} // namespace thermovem
