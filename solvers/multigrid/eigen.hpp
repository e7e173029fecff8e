// GCC 12 warns of the undefined lanes in its own AVX-512 intrinsics, which Eigen uses.
#pragma once

#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <Eigen/Jacobi>
#include <Eigen/LU>
#include <Eigen/SparseCore>
#pragma GCC diagnostic pop
