// BoomerAMG's levels, for one process. hypre links MPI, so this module is loaded only when needed.
#include "coarsening.hpp"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <_hypre_parcsr_ls.h>
#include <mpi.h>
#include <unistd.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

#include <algorithm>
#include <array>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <numeric>
#include <string>
#include <type_traits>
#include <vector>

namespace thermovem {
namespace {

// The numbers of the methods, from hypre's manual.
constexpr int hmis_coarsening = 10, extended_interpolation = 6, jacobi = 0;
/// An unknown follows those whose entries are at least this share of the largest in its row.
constexpr double strong_share = 0.25;
/// More would fill the coarser matrices.
constexpr int most_interpolation_points = 4;

/// hypre keeps its errors in a global variable, and MPI may allow only one thread at a time.
std::mutex hypre_lock;

/// Open MPI and hwloc then start no daemon, open no network, make no folder, look for no devices
/// and handle no signals. Most of those end the process if they fail.
constexpr std::array lonely_settings{"OMPI_MCA_ess_singleton_isolated=1",
                                     "OMPI_MCA_orte_create_session_dirs=0",
                                     "OMPI_MCA_pml=ob1",
                                     "OMPI_MCA_btl=self",
                                     "OMPI_MCA_osc=^ucx",
                                     "OMPI_MCA_if=^posix_ipv4,linux_ipv6",
                                     "OMPI_MCA_opal_signal=",
                                     "HWLOC_SYNTHETIC=pu:1",
                                     "HWLOC_PLUGINS_PATH="};
/// By variables that begin so, MPI would look for a launcher.
constexpr std::array launcher_prefixes{"OMPI_", "PMI", "SLURM"};

void set_variable(const std::string& entry) {
  if (const std::size_t sign = entry.find('='); sign != std::string::npos) {
    setenv(entry.substr(0, sign).c_str(), entry.c_str() + sign + 1, 1);
  }
}

/// MPI never frees much of what it allocates, which is not for LeakSanitizer to report.
template <class Call> void ignoring_leaks(Call call) {
#ifdef __SANITIZE_ADDRESS__
  const __lsan::ScopedDisabler disabler;
#endif
  call();
}

/// Starts MPI for this process alone. The environment is put back afterwards, since what MPI writes
/// there would mislead any mpirun that the program starts later.
void start_mpi_alone() {
  std::vector<std::string> before;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    before.emplace_back(*entry);
  }
  clearenv();
  for (const std::string& entry : before) {
    if (std::ranges::none_of(launcher_prefixes,
                             [&](const char* prefix) { return entry.starts_with(prefix); })) {
      set_variable(entry);
    }
  }
  std::ranges::for_each(lonely_settings, set_variable);
  int provided = 0;
  ignoring_leaks([&] { MPI_Init_thread(nullptr, nullptr, MPI_THREAD_MULTIPLE, &provided); });
  clearenv();
  std::ranges::for_each(before, set_variable);
  static const pid_t starter = getpid();
  std::atexit([] {
    int has_ended = 0;
    MPI_Finalized(&has_ended);
    if (has_ended == 0 && getpid() == starter) {
      ignoring_leaks(MPI_Finalize);
    }
  });
}

bool is_usable(bool may_start_mpi) {
  const std::lock_guard lock(hypre_lock);
  int has_started = 0;
  int has_ended = 0;
  MPI_Initialized(&has_started);
  MPI_Finalized(&has_ended);
  if (has_ended != 0 || (has_started == 0 && !may_start_mpi)) {
    return false;
  }
  if (has_started == 0) {
    start_mpi_alone();
  }
  int support = 0;
  int is_main = 0;
  MPI_Query_thread(&support);
  MPI_Is_thread_main(&is_main);
  return is_main != 0 || support == MPI_THREAD_MULTIPLE;
}

PlainRows plain(hypre_ParCSRMatrix* whole) {
  const hypre_CSRMatrix* matrix = hypre_ParCSRMatrixDiag(whole);
  const HYPRE_Int* start = hypre_CSRMatrixI(matrix);
  const HYPRE_Int rows = hypre_CSRMatrixNumRows(matrix);
  return {hypre_CSRMatrixNumCols(matrix),
          {start, start + rows + 1},
          {hypre_CSRMatrixJ(matrix), hypre_CSRMatrixJ(matrix) + start[rows]},
          {hypre_CSRMatrixData(matrix), hypre_CSRMatrixData(matrix) + start[rows]}};
}

template <class Handle>
using Owned = std::unique_ptr<std::remove_pointer_t<Handle>, HYPRE_Int (*)(Handle)>;

Owned<HYPRE_IJMatrix> hypre_matrix(const PlainRows& matrix) {
  const int size = matrix.column_count;
  std::vector<HYPRE_Int> lengths(size);
  for (int row = 0; row < size; ++row) {
    lengths[row] = matrix.start[row + 1] - matrix.start[row];
  }
  std::vector<HYPRE_BigInt> rows(size);
  std::iota(rows.begin(), rows.end(), 0);
  const std::vector<HYPRE_BigInt> columns(matrix.columns.begin(), matrix.columns.end());
  HYPRE_IJMatrix made = nullptr;
  HYPRE_IJMatrixCreate(MPI_COMM_SELF, 0, size - 1, 0, size - 1, &made);
  HYPRE_IJMatrixSetObjectType(made, HYPRE_PARCSR);
  HYPRE_IJMatrixSetDiagOffdSizes(made, lengths.data(), std::vector<HYPRE_Int>(size).data());
  HYPRE_IJMatrixInitialize(made);
  HYPRE_IJMatrixSetValues(made, size, lengths.data(), rows.data(), columns.data(),
                          matrix.values.data());
  HYPRE_IJMatrixAssemble(made);
  return {made, HYPRE_IJMatrixDestroy};
}

bool coarsen(const PlainRows& matrix, int few, std::vector<CoarserLevel>& levels) {
  const std::lock_guard lock(hypre_lock);
  HYPRE_Init(); // It does nothing the second time.
  HYPRE_ClearAllErrors();
  const Owned<HYPRE_IJMatrix> given = hypre_matrix(matrix);
  void* object = nullptr;
  HYPRE_IJMatrixGetObject(given.get(), &object);
  HYPRE_Solver amg = nullptr;
  HYPRE_BoomerAMGCreate(&amg);
  const Owned<HYPRE_Solver> owner(amg, HYPRE_BoomerAMGDestroy);
  HYPRE_BoomerAMGSetCoarsenType(amg, hmis_coarsening);
  HYPRE_BoomerAMGSetInterpType(amg, extended_interpolation);
  HYPRE_BoomerAMGSetPMaxElmts(amg, most_interpolation_points);
  HYPRE_BoomerAMGSetStrongThreshold(amg, strong_share);
  HYPRE_BoomerAMGSetMaxCoarseSize(amg, few);
  // Its own smoothers are never run, and this one needs no setup.
  HYPRE_BoomerAMGSetRelaxType(amg, jacobi);
  HYPRE_BoomerAMGSetCycleRelaxType(amg, jacobi, 3);
  HYPRE_BoomerAMGSetup(amg, static_cast<HYPRE_ParCSRMatrix>(object), nullptr, nullptr);
  if (HYPRE_GetError() != 0) {
    HYPRE_ClearAllErrors();
    return false;
  }
  const auto* data = reinterpret_cast<const hypre_ParAMGData*>(amg);
  for (int level = 1; level < hypre_ParAMGDataNumLevels(data); ++level) {
    levels.push_back({plain(hypre_ParAMGDataPArray(data)[level - 1]),
                      plain(hypre_ParAMGDataAArray(data)[level])});
  }
  return true;
}

} // namespace

extern "C" [[gnu::visibility("default")]] const Coarsening thermovem_coarsening{is_usable, coarsen};

} // namespace thermovem
