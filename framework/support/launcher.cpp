#include "framework/support/launcher.hpp"

#include <cstdlib>
#include <initializer_list>

namespace thermovem {
namespace {

int first_set(std::initializer_list<const char*> variables, int otherwise) {
  for (const char* variable : variables) {
    if (const char* text = std::getenv(variable)) {
      return static_cast<int>(std::strtol(text, nullptr, 10));
    }
  }
  return otherwise;
}

} // namespace

int launched_rank() { return first_set({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"}, 0); }

int launched_size() {
  // PMIx gives no size in the environment. Slurm's counts only then: without MPI, the tasks of a
  // step may well be separate runs.
  const int by_pmix = std::getenv("PMIX_RANK") == nullptr
                          ? 1
                          : first_set({"SLURM_STEP_NUM_TASKS"}, launched_rank() + 1);
  return first_set({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}, by_pmix);
}

} // namespace thermovem
