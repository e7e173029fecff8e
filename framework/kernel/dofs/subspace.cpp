#include "framework/kernel/dofs/subspace.hpp"

namespace thermovem {

void Subspace::drop(int unknown) {
  assert(is_index(unknown, shared_count));
  int kept = 0;
  int next = 0;
  for (int& end : std::span(row_start).subspan(1)) {
    for (; next < end; ++next) {
      if (const Term term = terms[next]; term.unknown != unknown) {
        terms[kept++] = {term.unknown - (term.unknown > unknown ? 1 : 0), term.factor};
      }
    }
    end = kept;
  }
  terms.resize(kept);
  std::erase_if(fluxes, [&](const Flux& flux) { return flux.unknown == unknown; });
  for (Flux& flux : fluxes) {
    flux.unknown -= flux.unknown > unknown ? 1 : 0;
  }
  --shared_count;
  --count;
}

} // namespace thermovem
