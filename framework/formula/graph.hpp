// The storage behind Expressions.
#pragma once

#include "framework/formula/expressions.hpp"

#include <deque>
#include <map>
#include <tuple>
#include <utility>

namespace thermovem {

struct Expressions::Graph {
  /// A constant is keyed by its bits, so that NaN equals itself.
  using Key =
      std::tuple<Operation, std::vector<Expression>, std::uint64_t, Variable, std::uintptr_t>;

  std::deque<Node> nodes; ///< References stay valid while it grows.
  std::map<Key, Expression> known;
  /// The derivative of a function by an argument, made once so that equal calls are one node.
  std::map<std::pair<const ExternalFunction*, int>, std::shared_ptr<const ExternalFunction>>
      derivatives;
};

} // namespace thermovem
