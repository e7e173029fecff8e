// Turns PETSc's errors into exceptions.
#pragma once

#include <petscsys.h>

namespace thermovem {

/// From now on PETSc's messages are kept for check_petsc, and not printed.
void keep_petsc_messages();
/// Throws InputError for what the options may have caused, and otherwise SystemError.
void check_petsc(PetscErrorCode code);
/// PETSc counts rows, and each process's entries, in 32 bits unless it was built otherwise.
void require_countable(double count, const char* things, const char* remedy);

} // namespace thermovem
