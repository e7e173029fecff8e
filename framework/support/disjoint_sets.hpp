// Sets of indices that can be joined.
#pragma once

#include <boost/pending/disjoint_sets.hpp>

namespace thermovem {

/// Boost's, for indices of type int.
class DisjointSets {
public:
  explicit DisjointSets(int count) : sets_(count) {}

  /// The member that stands for the set of this one.
  int find(int member) { return static_cast<int>(sets_.find_set(std::size_t(member))); }
  /// Returns false if they were in one set already.
  bool join(int a, int b) {
    const std::size_t first = find(a);
    const std::size_t second = find(b);
    sets_.link(first, second);
    return first != second;
  }

private:
  boost::disjoint_sets_with_storage<> sets_;
};

} // namespace thermovem
