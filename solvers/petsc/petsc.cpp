// The distributed linear solver: PETSc, by default with MUMPS.
#include "mpi_team.hpp"
#include "petsc_errors.hpp"

#include <thermovem/linear_solver.hpp>

#include <fmt/format.h>
#include <petscksp.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <numeric>
#include <sstream>
#include <utility>

namespace {

using namespace thermovem;

/// Starts PETSc, and with it MPI, unless the embedding program has.
void start_petsc(const std::string& options) {
  PetscBool started = PETSC_FALSE;
  PetscInitialized(&started);
  // The command has its own use for signals.
  PetscOptionsInsertString(nullptr, ("-no_signal_handler " + options).c_str());
  if (started == PETSC_FALSE) {
    // It takes no options from files lying about. PETSc looks for this option among the arguments
    // only, and keeps the pointers to them.
    static std::array<std::string, 2> words{"thermovem", "-skip_petscrc"};
    static std::array<char*, 3> pointers{words[0].data(), words[1].data(), nullptr};
    static int count = static_cast<int>(words.size());
    static char** arguments = pointers.data();
    check_petsc(PetscInitialize(&count, &arguments, nullptr, nullptr));
    keep_petsc_messages();
    std::atexit([] { PetscFinalize(); });
  }
}

/// A misspelt option would otherwise be ignored.
void refuse_unused(const std::string& options) {
  std::istringstream words(options);
  for (std::string word; words >> word;) {
    const bool is_name = word.size() > 1 && word[0] == '-' && std::isalpha(word[1]) != 0;
    const bool is_read_at_exit = word.ends_with("_view") || word.starts_with("-options_");
    PetscBool used = PETSC_TRUE;
    if (is_name && !is_read_at_exit) {
      check_petsc(PetscOptionsUsed(nullptr, word.c_str() + 1, &used));
    }
    if (used == PETSC_FALSE) {
      throw InputError("solver.petsc.options: PETSc has no use for " + word +
                       "; check its spelling, or remove it");
    }
  }
}

/// MUMPS's INFOG(1), which is negative after an error; 0 if the factors are not its own.
PetscInt mumps_status(PC factors) {
  MatSolverType package = nullptr;
  check_petsc(PCFactorGetMatSolverType(factors, &package));
  PetscInt status = 0;
  if (package != nullptr && std::string_view(package) == MATSOLVERMUMPS) {
    Mat factored = nullptr;
    check_petsc(PCFactorGetMatrix(factors, &factored));
    check_petsc(MatMumpsGetInfog(factored, 1, &status));
  }
  return status;
}

/// MUMPS's workspace beyond its own estimate, in per cent. Pivots that are put off need more, and a
/// saddle-point system has many of those.
constexpr PetscInt usual_extra_workspace = 20, most_extra_workspace = 5000;

bool lacks_workspace(PetscInt status) {
  return std::ranges::count(std::array{-8, -9, -11, -12, -14, -15, -17, -20}, status) > 0;
}

/// For any failure of a factorisation but a zero pivot. The codes are those of MUMPS's manual.
[[noreturn]] void report_failure(PetscInt status, bool lacks_memory) {
  if (status == -19) {
    throw SystemError("MUMPS ran out of memory (error -19); raise -mat_mumps_icntl_23 in "
                      "solver.petsc.options, or use more machines");
  }
  if (lacks_workspace(status)) {
    throw SystemError(fmt::format("MUMPS ran out of memory in its workspace (error {}); raise "
                                  "-mat_mumps_icntl_14 in solver.petsc.options",
                                  status));
  }
  if (lacks_memory || status == -5 || status == -7 || status == -13) {
    throw SystemError(
        "the linear solver ran out of memory; use more machines, fewer cells or a lower order");
  }
  throw SystemError(
      status < 0
          ? fmt::format("MUMPS failed with error {}; its manual lists the causes under INFOG(1)",
                        status)
          : "PETSc could not set up its preconditioner; change solver.petsc.options");
}

class PetscFactorisation final : public DistributedFactorisation {
public:
  PetscFactorisation(const MpiTeam& team, const std::string& options)
      : team_(team), options_(options) {}
  PetscFactorisation(const PetscFactorisation&) = delete;
  PetscFactorisation& operator=(const PetscFactorisation&) = delete;
  ~PetscFactorisation() override { destroy(); }

  void distribute(std::span<const std::int64_t> numbers, std::int64_t first,
                  std::int64_t end) override {
    std::array rows{static_cast<double>(end)};
    team_.max(rows);
    require_countable(rows[0], "rows", "use fewer cells");
    numbers_.assign(numbers.begin(), numbers.end());
    first_ = static_cast<PetscInt>(first);
    end_ = static_cast<PetscInt>(end);
    rows_ = static_cast<PetscInt>(rows[0]);
  }

  bool factorise(const SparseMatrix& matrix) override {
    if (solver_ == nullptr || matrix.symmetric != symmetric_) {
      destroy();
      symmetric_ = matrix.symmetric;
      create_matrix(matrix);
      create_solver();
    }
    fill(matrix);
    check_petsc(KSPSetOperators(solver_, matrix_, matrix_));
    check_petsc(KSPSetUp(solver_));
    PC factors = nullptr;
    PCFailedReason reason = PC_NOERROR;
    check_petsc(KSPGetPC(solver_, &factors));
    check_petsc(PCGetFailedReason(factors, &reason));
    const bool is_singular =
        reason == PC_FACTOR_STRUCT_ZEROPIVOT || reason == PC_FACTOR_NUMERIC_ZEROPIVOT;
    std::array found{is_singular ? 1.0 : 0.0, reason != PC_NOERROR && !is_singular ? 1.0 : 0.0,
                     reason == PC_FACTOR_OUTMEMORY ? 1.0 : 0.0};
    team_.max(found);
    const auto [singular, failed, lacks_memory] = found;
    if (failed != 0 && lacks_workspace(mumps_status(factors)) &&
        extra_workspace_ < most_extra_workspace) {
      extra_workspace_ *= 3;
      destroy();
      return factorise(matrix);
    }
    if (failed != 0) {
      report_failure(mumps_status(factors), lacks_memory != 0);
    }
    return singular == 0;
  }

  void solve(std::span<double> vector) override {
    const auto for_own_rows = [&](Vec of, auto visit) {
      PetscScalar* entries = nullptr;
      check_petsc(VecGetArray(of, &entries));
      for (std::size_t row = 0; row < vector.size(); ++row) {
        if (owns(row)) {
          visit(vector[row], entries[numbers_[row] - first_]);
        }
      }
      check_petsc(VecRestoreArray(of, &entries));
    };
    for_own_rows(right_, [](double given, PetscScalar& entry) { entry = given; });
    check_petsc(KSPSolve(solver_, right_, solution_));
    if (!std::exchange(has_solved_, true)) {
      team_.together([&] { refuse_unused(options_); });
    }
    require_convergence();
    for_own_rows(solution_, [](double& answer, PetscScalar entry) { answer = entry; });
  }

private:
  [[nodiscard]] bool owns(std::size_t row) const {
    return numbers_[row] >= first_ && numbers_[row] < end_;
  }

  /// The options may have chosen an iterative solver, whose last iterate is no solution.
  void require_convergence() const {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PetscInt iterations = 0;
    check_petsc(KSPGetConvergedReason(solver_, &reason));
    check_petsc(KSPGetIterationNumber(solver_, &iterations));
    std::array failed{reason < 0 ? 1.0 : 0.0};
    team_.max(failed);
    if (failed[0] != 0) {
      throw NotConverged(
          fmt::format("PETSc's linear solver failed after {} iterations ({}); choose a stronger "
                      "one in solver.petsc.options, or remove them to use MUMPS",
                      iterations, KSPConvergedReasons[reason]));
    }
  }

  static std::span<const std::int64_t> columns_of(const SparseMatrix& matrix, std::size_t row) {
    return {matrix.columns.data() + matrix.row_start[row],
            matrix.columns.data() + matrix.row_start[row + 1]};
  }

  /// Bounds for the entries of each own row, in own columns and in the others. What other ranks add
  /// to a row may lie in either.
  std::array<std::vector<PetscInt>, 2> bound_rows(const SparseMatrix& matrix) {
    check_petsc(VecSet(right_, 0));
    for (std::size_t row = 0; row < numbers_.size(); ++row) {
      if (!owns(row)) {
        check_petsc(VecSetValue(right_, numbers_[row],
                                static_cast<double>(columns_of(matrix, row).size()), ADD_VALUES));
      }
    }
    check_petsc(VecAssemblyBegin(right_));
    check_petsc(VecAssemblyEnd(right_));
    const PetscScalar* added = nullptr;
    check_petsc(VecGetArrayRead(right_, &added));
    std::array<std::vector<PetscInt>, 2> bounds;
    for (std::size_t row = 0; row < numbers_.size(); ++row) {
      if (owns(row)) {
        const auto columns = columns_of(matrix, row);
        const auto inside = std::ranges::count_if(columns, [&](std::size_t i) { return owns(i); });
        const auto more = static_cast<std::int64_t>(added[numbers_[row] - first_]);
        bounds[0].push_back(
            static_cast<PetscInt>(std::min<std::int64_t>(inside + more, end_ - first_)));
        bounds[1].push_back(static_cast<PetscInt>(
            std::min<std::int64_t>(std::ssize(columns) - inside + more, rows_ - (end_ - first_))));
      }
    }
    check_petsc(VecRestoreArrayRead(right_, &added));
    return bounds;
  }

  void create_matrix(const SparseMatrix& matrix) {
    const PetscInt own = end_ - first_;
    check_petsc(VecCreateMPI(PETSC_COMM_WORLD, own, rows_, &right_));
    check_petsc(VecDuplicate(right_, &solution_));
    const std::array<std::vector<PetscInt>, 2> bounds = bound_rows(matrix);
    std::array entries{std::accumulate(bounds[0].begin(), bounds[0].end(), 0.0) +
                       std::accumulate(bounds[1].begin(), bounds[1].end(), 0.0)};
    team_.max(entries);
    require_countable(entries[0], "entries on one process", "use more processes");
    check_petsc(MatCreateAIJ(PETSC_COMM_WORLD, own, own, rows_, rows_, 0, bounds[0].data(), 0,
                             bounds[1].data(), &matrix_));
    check_petsc(MatSetOption(matrix_, MAT_SYMMETRIC, symmetric_ ? PETSC_TRUE : PETSC_FALSE));
    check_petsc(MatSetOption(matrix_, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
  }

  void create_solver() {
    PC factors = nullptr;
    check_petsc(KSPCreate(PETSC_COMM_WORLD, &solver_));
    check_petsc(KSPSetType(solver_, KSPPREONLY));
    check_petsc(KSPGetPC(solver_, &factors));
    check_petsc(PCSetType(factors, symmetric_ ? PCCHOLESKY : PCLU));
    check_petsc(PCFactorSetMatSolverType(factors, MATSOLVERMUMPS));
    check_petsc(KSPSetFromOptions(solver_));
    if (extra_workspace_ > usual_extra_workspace) {
      Mat factored = nullptr;
      check_petsc(KSPSetOperators(solver_, matrix_, matrix_));
      check_petsc(PCFactorSetUpMatSolverType(factors));
      check_petsc(PCFactorGetMatrix(factors, &factored));
      check_petsc(MatMumpsSetIcntl(factored, 14, extra_workspace_));
    }
  }

  void fill(const SparseMatrix& matrix) {
    check_petsc(MatZeroEntries(matrix_));
    std::vector<PetscInt> columns;
    team_.together([&] {
      for (std::size_t row = 0; row < numbers_.size(); ++row) {
        columns.clear();
        for (const std::int64_t column : columns_of(matrix, row)) {
          columns.push_back(numbers_[column]);
        }
        check_petsc(MatSetValues(matrix_, 1, &numbers_[row], static_cast<PetscInt>(columns.size()),
                                 columns.data(), matrix.values.data() + matrix.row_start[row],
                                 ADD_VALUES));
        team_.count_bytes(owns(row) ? 0 : columns.size() * (2 * sizeof(PetscInt) + sizeof(double)));
      }
    });
    check_petsc(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    check_petsc(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
  }

  void destroy() {
    KSPDestroy(&solver_);
    MatDestroy(&matrix_);
    VecDestroy(&right_);
    VecDestroy(&solution_);
  }

  const MpiTeam& team_;
  const std::string& options_;
  bool symmetric_ = false, has_solved_ = false;
  std::vector<PetscInt> numbers_;           ///< PETSc's number of each row.
  PetscInt first_ = 0, end_ = 0, rows_ = 0; ///< The own ones among those numbers, and all.
  PetscInt extra_workspace_ = usual_extra_workspace;
  Mat matrix_ = nullptr;
  KSP solver_ = nullptr;
  Vec right_ = nullptr, solution_ = nullptr;
};

class Petsc final : public LinearSolver {
public:
  static void declare(Declaration& d) {
    d.summary = "PETSc with MUMPS, on the processes that mpirun starts";
    d.text("options", "PETSc's options, as on its command line").otherwise("''");
  }

  explicit Petsc(const Settings& settings) : options_(settings.text("options")) {
    start_petsc(options_);
  }

  [[nodiscard]] std::unique_ptr<Factorisation> make_factorisation() const override {
    return std::make_unique<PetscFactorisation>(team_, options_);
  }
  [[nodiscard]] const Team& team() const override { return team_; }

private:
  std::string options_;
  MpiTeam team_;
};

} // namespace

THERMOVEM_LINEAR_SOLVER(Petsc)
