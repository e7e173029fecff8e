#include "petsc_errors.hpp"

#include <thermovem/error.hpp>

#include <fmt/format.h>

#include <limits>
#include <string>

namespace thermovem {
namespace {

/// What PETSc said of its last error.
std::string& last_message() {
  static std::string message;
  return message;
}

PetscErrorCode remember_error(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/,
                              const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                              const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL) {
    last_message() = message != nullptr ? message : "";
  }
  return code;
}

} // namespace

void keep_petsc_messages() { PetscPushErrorHandler(remember_error, nullptr); }

void check_petsc(PetscErrorCode code) {
  if (code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_SUP || code == PETSC_ERR_USER ||
      code == PETSC_ERR_ARG_OUTOFRANGE || code == PETSC_ERR_ARG_WRONG) {
    throw InputError("solver.petsc.options: PETSc refuses them: " + last_message());
  }
  if (code != 0) {
    throw SystemError("PETSc failed: " + last_message());
  }
}

void require_countable(double count, const char* things, const char* remedy) {
  if (constexpr auto most = std::numeric_limits<PetscInt>::max();
      count >= static_cast<double>(most)) {
    throw SystemError(fmt::format("the matrix has {:.0f} {}, and this PETSc counts only to {}; {}, "
                                  "or build PETSc with --with-64-bit-indices",
                                  count, things, most, remedy));
  }
}

} // namespace thermovem
