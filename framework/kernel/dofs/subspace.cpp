#include "framework/kernel/dofs/subspace.hpp"

#include <algorithm>
#include <utility>

namespace thermovem {

int Subspace::add_shared(int row, int number) {
  for (int i = 0; i < number; ++i) {
    marks.push_back(row + i);
  }
  count += number;
  return count - number;
}

void Subspace::keep_rows(std::span<const char> mask) {
  std::vector<int> numbers(count, -1);
  std::vector<Term> kept;
  for (int index = 0, next = 0; index < rows(); ++index) {
    for (; next < row_start[index + 1]; ++next) {
      if (mask[index] != 0) {
        numbers[kept.emplace_back(terms[next]).unknown] = 0;
      }
    }
    row_start[index + 1] = static_cast<int>(kept.size());
  }
  std::vector<int> kept_marks;
  count = 0;
  for (int unknown = 0; unknown < std::ssize(numbers); ++unknown) {
    if (numbers[unknown] == 0 && unknown < shared_count) {
      kept_marks.push_back(marks[unknown]);
    }
    numbers[unknown] = numbers[unknown] == 0 ? count++ : -1;
  }
  for (Term& term : kept) {
    term.unknown = numbers[term.unknown];
  }
  for (Flux& flux : fluxes) {
    flux.unknown = numbers[flux.unknown];
  }
  terms = std::move(kept);
  marks = std::move(kept_marks);
  shared_count = static_cast<int>(marks.size());
}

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
  marks.erase(marks.begin() + unknown);
  --shared_count;
  --count;
}

} // namespace thermovem
