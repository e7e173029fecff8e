#include "framework/support/memory.hpp"

#include <thermovem/error.hpp>

#include <fmt/format.h>

#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <limits>
#include <optional>
#include <sstream>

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

constexpr double unlimited = std::numeric_limits<double>::infinity();
constexpr double kilobyte = 1024;

bool lists_memory(const std::string& controllers) {
  return ("," + controllers + ",").find(",memory,") != std::string::npos;
}

/// The process's group in the hierarchy of version 2, or in version 1's for memory.
std::optional<std::string> own_group(const std::string& root, bool is_version_2) {
  std::ifstream file(root + "/proc/self/cgroup");
  for (std::string number, controllers, group; std::getline(file, number, ':') &&
                                               std::getline(file, controllers, ':') &&
                                               std::getline(file, group);) {
    if (is_version_2 ? controllers.empty() : lists_memory(controllers)) {
      return group;
    }
  }
  return {};
}

/// The least that a group and those above it leave. Cached files are given up on demand, so only
/// what the group's processes hold counts as used.
double room_in(const std::string& mount, std::string group, bool is_version_2, double resident) {
  double bytes = unlimited;
  for (;; group.erase(group.rfind('/'))) {
    const std::string files = mount + group + "/memory.";
    if (const auto limit = number_in(files + (is_version_2 ? "max" : "limit_in_bytes"))) {
      const auto used = number_in(files + "stat", is_version_2 ? "anon" : "total_rss");
      bytes = std::min(bytes, *limit - std::max(used.value_or(0), resident));
    }
    if (group.find('/') == std::string::npos) {
      return bytes;
    }
  }
}

/// The least that the machine, the control groups and the process's own limit leave.
double free_bytes() {
  double bytes = kilobyte * (number_in("/proc/meminfo", "MemAvailable:").value_or(unlimited) +
                             number_in("/proc/meminfo", "SwapFree:").value_or(0));
  bytes = std::min(bytes, control_group_room());
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur) -
                                kilobyte * number_in("/proc/self/status", "VmSize:").value_or(0));
  }
  return std::max(0.0, bytes);
}

} // namespace

double control_group_room(const std::string& root) {
  const double resident = kilobyte * number_in(root + "/proc/self/status", "VmRSS:").value_or(0);
  double bytes = unlimited;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  // A line is: ID PARENT DEVICE TOP MOUNT ... - TYPE SOURCE OPTIONS.
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream words(line);
    std::string skipped, top, mount, type, options;
    words >> skipped >> skipped >> skipped >> top >> mount;
    while (words >> skipped && skipped != "-") {
    }
    words >> type >> skipped >> options;
    const bool is_version_2 = type == "cgroup2";
    if (!is_version_2 && !(type == "cgroup" && lists_memory(options))) {
      continue;
    }
    // A container sees only the groups below TOP.
    const std::string group = own_group(root, is_version_2).value_or("");
    const std::string below = top == "/"               ? group
                              : group.starts_with(top) ? group.substr(top.size())
                                                       : "";
    bytes = std::min(bytes, room_in(root + mount, below, is_version_2, resident));
  }
  return bytes;
}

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
