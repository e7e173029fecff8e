// Linear stability: the disturbance of a steady state that grows fastest, or decays most slowly.
#pragma once

#include "solvers/stability/disturbances.hpp"

#include <limits>
#include <optional>

namespace thermovem {

/// A disturbance that varies as exp(rate t).
struct Mode {
  std::complex<double> rate = -std::numeric_limits<double>::infinity(); ///< That, if there is none.
  bool grows = false;                                                   ///< By more than round-off.
  std::vector<double> shape;

  [[nodiscard]] bool oscillates() const { return rate.imag() != 0; }
};

struct Spectrum {
  Mode leading;  ///< Of the modes that were found, that with the highest growth rate.
  Mode monotone; ///< The same, of those that grow without oscillating.
};

enum class Effort {
  quick,   ///< Finds a growing mode that stands out from the rest, as those of a state of rest do.
  thorough ///< Also finds a slowly growing oscillation among many that decay slowly.
};

/// Throws NotConverged if the linear systems cannot be solved.
Spectrum find_spectrum(Disturbances& disturbances, Effort effort);

/// The disturbance that feeds itself most, if it does so by more than it loses. It is the first to
/// become unstable when the coupling of the physics is turned up from zero.
std::optional<std::vector<double>> find_onset_mode(Disturbances& disturbances);

} // namespace thermovem
