// What mpirun or srun says about this process, read without loading MPI.
#pragma once

namespace thermovem {

/// 0 without a launcher.
int launched_rank();
/// 1 without a launcher.
int launched_size();

} // namespace thermovem
