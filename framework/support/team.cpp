#include "framework/support/team.hpp"

#include "framework/support/memory.hpp"

#include <thermovem/distributed.hpp>

#include <algorithm>
#include <new>

namespace thermovem {
namespace {

/// The failure as a letter for its kind and its message; empty if there is none.
std::string attempt(const std::function<void()>& work) {
  try {
    work();
    return {};
  } catch (const OutOfRange& error) {
    return std::string("R") + error.what();
  } catch (const InputError& error) {
    return std::string("I") + error.what();
  } catch (const NotConverged& error) {
    return std::string("N") + error.what();
  } catch (const std::bad_alloc&) {
    return "Sout of memory; use more machines, fewer cells or a lower order";
  } catch (const std::exception& error) {
    return std::string("S") + error.what();
  }
}

[[noreturn]] void raise(const std::string& failure) {
  const std::string message = failure.substr(1);
  switch (failure[0]) {
  case 'R':
    throw OutOfRange(message);
  case 'I':
    throw InputError(message);
  case 'N':
    throw NotConverged(message);
  default:
    throw SystemError(message);
  }
}

} // namespace

bool all_have_memory(const Team& team, double bytes) { return !on_any(team, !has_memory(bytes)); }

void copy_from(const Team& team, int rank, std::span<double> values) {
  if (team.rank() != rank) {
    std::ranges::fill(values, 0);
  }
  team.sum(values);
}

double bytes_sent_by(const Team& team) {
  const auto* distributed = dynamic_cast<const DistributedTeam*>(&team);
  return distributed != nullptr ? distributed->bytes_sent() : 0;
}

void Team::together(const std::function<void()>& work) const {
  if (size() == 1) {
    work();
    return;
  }
  const std::string own = attempt(work);
  std::array failed{own.empty() ? 0.0 : 1.0};
  max(failed);
  if (failed[0] == 0) {
    return;
  }
  for (const std::string& failure : gather(own)) {
    if (!failure.empty()) {
      raise(failure);
    }
  }
}

} // namespace thermovem
