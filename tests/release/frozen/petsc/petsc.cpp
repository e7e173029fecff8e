// The distributed linear solver: PETSc, by default with MUMPS.
#include "mpi_team.hpp"

#include <thermovem/linear_solver.hpp>

#include <petscksp.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <numeric>
#include <sstream>
#include <utility>

namespace {

using namespace thermovem;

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

void check(PetscErrorCode code) {
  if (code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_SUP || code == PETSC_ERR_USER ||
      code == PETSC_ERR_ARG_OUTOFRANGE || code == PETSC_ERR_ARG_WRONG) {
    throw InputError("solver.petsc.options: PETSc refuses them: " + last_message());
  }
  if (code != 0) {
    throw SystemError("PETSc failed: " + last_message());
  }
}

/// Starts PETSc, and with it MPI, unless the embedding program has.
void start_petsc(const std::string& options) {
  PetscBool started = PETSC_FALSE;
  PetscInitialized(&started);
  // The command has its own use for signals, and takes no options from files lying about.
  PetscOptionsInsertString(nullptr, ("-no_signal_handler -skip_petscrc " + options).c_str());
  if (started == PETSC_FALSE) {
    check(PetscInitializeNoArguments());
    PetscPushErrorHandler(remember_error, nullptr);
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
      check(PetscOptionsUsed(nullptr, word.c_str() + 1, &used));
    }
    if (used == PETSC_FALSE) {
      throw InputError("solver.petsc.options: PETSc has no use for " + word +
                       "; check its spelling, or remove it");
    }
  }
}

/// The rows are renumbered so that each lies on a rank whose cells contribute to it.
class PetscFactorisation final : public Factorisation {
public:
  PetscFactorisation(const Team& team, const std::string& options)
      : team_(team), options_(options) {}
  PetscFactorisation(const PetscFactorisation&) = delete;
  PetscFactorisation& operator=(const PetscFactorisation&) = delete;
  ~PetscFactorisation() override { destroy(); }

  bool factorise(const SparseMatrix& matrix) override {
    if (solver_ == nullptr || matrix.symmetric != symmetric_) {
      destroy();
      symmetric_ = matrix.symmetric;
      create_matrix(matrix);
      create_solver();
    }
    fill(matrix);
    check(KSPSetOperators(solver_, matrix_, matrix_));
    check(KSPSetUp(solver_));
    PC factors = nullptr;
    PCFailedReason reason = PC_NOERROR;
    check(KSPGetPC(solver_, &factors));
    check(PCGetFailedReasonRank(factors, &reason));
    std::array failures{reason == PC_FACTOR_OUTMEMORY ? 1.0 : 0.0,
                        reason != PC_NOERROR ? 1.0 : 0.0};
    team_.max(failures);
    if (failures[0] != 0) {
      throw SystemError(
          "MUMPS ran out of memory; use more machines, or give it more workspace with "
          "solver.petsc.options = \"-mat_mumps_icntl_14 100\"");
    }
    return failures[1] == 0;
  }

  void solve(std::span<double> vector) override {
    const PetscInt first = firsts_[team_.rank()];
    const auto for_own_rows = [&](Vec of, auto visit) {
      PetscScalar* entries = nullptr;
      check(VecGetArray(of, &entries));
      for (std::size_t row = 0; row < vector.size(); ++row) {
        if (numbers_[row] >= first && numbers_[row] < firsts_[team_.rank() + 1]) {
          visit(vector[row], entries[numbers_[row] - first]);
        }
      }
      check(VecRestoreArray(of, &entries));
    };
    for_own_rows(right_, [](double whole, PetscScalar& own) { own = whole; });
    check(KSPSolve(solver_, right_, solution_));
    if (!std::exchange(has_solved_, true)) {
      team_.together([&] { refuse_unused(options_); });
    }
    std::ranges::fill(vector, 0);
    for_own_rows(solution_, [](double& whole, PetscScalar own) { whole = own; });
    team_.sum(vector);
  }

private:
  static std::span<const std::int64_t> columns_of(const SparseMatrix& matrix, std::size_t row) {
    return {matrix.columns.data() + matrix.row_start[row],
            matrix.columns.data() + matrix.row_start[row + 1]};
  }

  void create_matrix(const SparseMatrix& matrix) {
    const std::size_t size = matrix.size();
    std::vector<double> owners(size);
    for (std::size_t row = 0; row < size; ++row) {
      owners[row] = columns_of(matrix, row).empty() ? 0 : team_.rank();
    }
    team_.max(owners);
    firsts_.assign(team_.size() + 2, 0);
    for (const double owner : owners) {
      ++firsts_[static_cast<int>(owner) + 2];
    }
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
    numbers_.clear();
    for (const double owner : owners) {
      numbers_.push_back(firsts_[static_cast<int>(owner) + 1]++);
    }

    // The ranks' counts of a row's entries, inside and outside its owner's columns, add up to a
    // bound.
    const PetscInt own = firsts_[team_.rank() + 1] - firsts_[team_.rank()];
    std::array<std::vector<PetscInt>, 2> bounds;
    for (const bool outside : {false, true}) {
      std::vector<double> counts(size);
      for (std::size_t row = 0; row < size; ++row) {
        for (const std::int64_t column : columns_of(matrix, row)) {
          counts[numbers_[row]] += (owners[column] != owners[row]) == outside ? 1 : 0;
        }
      }
      team_.sum(counts);
      for (const double count : std::span(counts).subspan(firsts_[team_.rank()], own)) {
        bounds[outside ? 1 : 0].push_back(std::min(
            static_cast<PetscInt>(count), outside ? static_cast<PetscInt>(size) - own : own));
      }
    }
    check(MatCreateAIJ(PETSC_COMM_WORLD, own, own, PETSC_DETERMINE, PETSC_DETERMINE, 0,
                       bounds[0].data(), 0, bounds[1].data(), &matrix_));
    check(MatSetOption(matrix_, MAT_SYMMETRIC, symmetric_ ? PETSC_TRUE : PETSC_FALSE));
    check(MatSetOption(matrix_, MAT_SYMMETRY_ETERNAL, PETSC_TRUE));
    check(MatCreateVecs(matrix_, &solution_, &right_));
  }

  void create_solver() {
    PC factors = nullptr;
    check(KSPCreate(PETSC_COMM_WORLD, &solver_));
    check(KSPSetType(solver_, KSPPREONLY));
    check(KSPGetPC(solver_, &factors));
    check(PCSetType(factors, symmetric_ ? PCCHOLESKY : PCLU));
    check(PCFactorSetMatSolverType(factors, MATSOLVERMUMPS));
    check(KSPSetFromOptions(solver_));
  }

  void fill(const SparseMatrix& matrix) {
    check(MatZeroEntries(matrix_));
    std::vector<PetscInt> columns;
    team_.together([&] {
      for (std::size_t row = 0; row < numbers_.size(); ++row) {
        columns.clear();
        for (const std::int64_t column : columns_of(matrix, row)) {
          columns.push_back(numbers_[column]);
        }
        check(MatSetValues(matrix_, 1, &numbers_[row], static_cast<PetscInt>(columns.size()),
                           columns.data(), matrix.values.data() + matrix.row_start[row],
                           ADD_VALUES));
      }
    });
    check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
  }

  void destroy() {
    KSPDestroy(&solver_);
    MatDestroy(&matrix_);
    VecDestroy(&right_);
    VecDestroy(&solution_);
  }

  const Team& team_;
  const std::string& options_;
  bool symmetric_ = false, has_solved_ = false;
  std::vector<PetscInt> numbers_; ///< PETSc's number of each row.
  std::vector<PetscInt> firsts_;  ///< Each rank's first.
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
