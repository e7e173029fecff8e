// The failures that thermovem reports. Each kind is one exit status of the command.
#pragma once

#include <stdexcept>

/// Keeps a type visible across shared libraries, so that one can catch what another throws.
#define THERMOVEM_API [[gnu::visibility("default")]]

namespace thermovem {

/// The machine failed: disk or memory. Exit status 1.
struct THERMOVEM_API SystemError : std::runtime_error {
  using runtime_error::runtime_error;
};

/// A case, a mesh, a plugin or an option is wrong. Exit status 2.
struct THERMOVEM_API InputError : std::runtime_error {
  using runtime_error::runtime_error;
};

/// A law or an input was evaluated outside its valid range. A solver that meets this on a trial
/// state takes a shorter step; otherwise it is bad input.
struct THERMOVEM_API OutOfRange : InputError {
  using InputError::InputError;
};

/// The iteration did not reach its tolerance. Exit status 3.
struct THERMOVEM_API NotConverged : std::runtime_error {
  using runtime_error::runtime_error;
};

/// The observer asked the run to stop.
struct THERMOVEM_API Interrupted : std::runtime_error {
  using runtime_error::runtime_error;
};

} // namespace thermovem
