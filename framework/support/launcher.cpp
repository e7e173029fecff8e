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

int launched_size() { return first_set({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}, 1); }

} // namespace thermovem
