#include "framework/support/memory.hpp"

#include <thermovem/error.hpp>

#include <fmt/core.h>

#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>

namespace thermovem {
namespace {

/// The number after a word in a file; with no word, the file's first.
std::optional<double> number_in(const std::string& path, const std::string& word = "") {
  std::ifstream file(path);
  for (std::string found; found != word && file >> found;) {
  }
  double number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

/// The least that the machine, the control group and the process's own limit leave.
double free_bytes() {
  constexpr double unlimited = std::numeric_limits<double>::infinity();
  constexpr double kilobyte = 1024;
  double bytes = kilobyte * (number_in("/proc/meminfo", "MemAvailable:").value_or(unlimited) +
                             number_in("/proc/meminfo", "SwapFree:").value_or(0));
  const double resident = kilobyte * number_in("/proc/self/status", "VmRSS:").value_or(0);
  std::string group;
  std::getline(std::ifstream("/proc/self/cgroup"), group);
  group = group.starts_with("0::") ? group.substr(3) : "";
  for (const std::string& limit :
       {"/sys/fs/cgroup" + group + "/memory.max", std::string("/sys/fs/cgroup/memory.max"),
        std::string("/sys/fs/cgroup/memory/memory.limit_in_bytes")}) {
    bytes = std::min(bytes, number_in(limit).value_or(unlimited) - resident);
  }
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) -
                                kilobyte * number_in("/proc/self/status", "VmSize:").value_or(0));
  }
  return std::max(0.0, bytes);
}

} // namespace

bool has_memory(double bytes) {
  constexpr double worth_asking = 50e6;
  if (bytes < worth_asking || bytes <= free_bytes()) {
    return true;
  }
  malloc_trim(0); // What the heap holds in reserve counts as free.
  return bytes <= free_bytes();
}

void require_memory(double bytes, const std::string& purpose) {
  if (!has_memory(bytes)) {
    throw SystemError(fmt::format(
        "not enough memory: {} needs about {:.2f} GB more, and {:.2f} GB are free; use fewer "
        "cells, a lower order, solver.coupling = \"fixed_point\", or several machines "
        "(solver.linear = \"petsc\")",
        purpose, bytes / 1e9, free_bytes() / 1e9));
  }
}

} // namespace thermovem
