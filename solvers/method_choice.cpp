#include "solvers/method_choice.hpp"

#include "framework/support/team.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// The iterations that one set of factors usually serves for.
struct Iterations {
  double direct, cycle;
};
constexpr Iterations for_corrections{8, 30};
constexpr Iterations for_exact_solves{150, 4000};
/// Factors that take less than this, a quarter of a second, are always made. Their answers are
/// exact and they never stall.
constexpr double negligible_setup = 0.25e9;

/// A stall may be due to a wild iterate that soon passes. So the cycle is tried again, but after
/// each further stall the direct solver is kept for this many times as long.
constexpr int patience_ratio = 3;
constexpr int most_direct_turns = 1'000'000;

} // namespace

bool MethodChoice::direct_fits() const {
  return last_ == Kind::direct || all_have_memory(team_, direct_.bytes - cycle_.bytes);
}

MethodChoice::Kind MethodChoice::next(Use use) {
  const Iterations expected = use == Use::corrections ? for_corrections : for_exact_solves;
  const bool direct_pays =
      direct_.setup < negligible_setup || direct_.setup + expected.direct * direct_.iteration <=
                                              cycle_.setup + expected.cycle * cycle_.iteration;
  const bool is_direct = method_ == LinearMethod::direct || direct_turns_left_ > 0 ||
                         (method_ == LinearMethod::automatic && direct_pays && direct_fits());
  direct_turns_left_ = std::max(0, direct_turns_left_ - 1);
  allows_multigrid_ = method_ != LinearMethod::two_level && factorised_turns_left_ == 0;
  factorised_turns_left_ = std::max(0, factorised_turns_left_ - 1);
  last_ = is_direct ? Kind::direct : is_cautious_ ? Kind::cautious_cycle : Kind::cycle;
  return last_;
}

bool MethodChoice::wants_multigrid(Use use, Costs factorised, Costs multigrid,
                                   bool has_jumps) const {
  const double expected = (use == Use::corrections ? for_corrections : for_exact_solves).cycle;
  const bool is_cheaper = multigrid.setup + expected * multigrid.iteration <
                          factorised.setup + expected * factorised.iteration;
  // Only factors can keep the cells at a jump whole.
  return allows_multigrid_ &&
         (method_ == LinearMethod::multigrid || (is_cheaper && !has_jumps) ||
          (multigrid.bytes < factorised.bytes && !all_have_memory(team_, factorised.bytes)));
}

bool MethodChoice::escalate() {
  if (last_ != Kind::direct && saved_by_multigrid_ &&
      all_have_memory(team_, *saved_by_multigrid_)) {
    factorised_turns_left_ = factorised_turns_ =
        std::min(most_direct_turns, patience_ratio * factorised_turns_);
    return true;
  }
  if (last_ == Kind::cycle) {
    is_cautious_ = true;
    return true;
  }
  if (last_ == Kind::direct || !direct_fits()) {
    return false;
  }
  is_cautious_ = false;
  direct_turns_left_ = direct_turns_ = std::min(most_direct_turns, patience_ratio * direct_turns_);
  return true;
}

} // namespace thermovem
