// Makes a fixed quadrature integrate data that are too fine for it, such as a narrow source.
//
// On each patch where interval arithmetic finds the data rough, their values at the quadrature's
// points are changed to those of their L2 projection, whose moments a FineRule gives.
#pragma once

#include "framework/assembly/fine_rule.hpp"
#include "framework/formula/separation.hpp"

#include <deque>

namespace thermovem {

/// Whether an expression has a part that varies in space, other than as a polynomial, and does not
/// depend on the state.
bool may_be_narrow(const Expressions& expressions, Expression of);

/// As a sum of factors that do not depend on the state, times functions that do.
std::vector<SeparateTerm> separate_in_space(Expressions& expressions, Expression of);

class FineData {
public:
  enum class Fit {
    moments, ///< The integrals against all polynomials of the order are right.
    /// For what multiplies a field. The integral is right, and the higher moments as far as data of
    /// one sign keep it: a projection that dips below zero would turn damping into growth.
    sign
  };

  /// `data` must not depend on the state. The patches are of own cells, and must outlive it.
  FineData(const Discretisation& discretisation, Expression data, std::span<const Patch> patches,
           Fit fit);
  ~FineData();

  /// The values at the points of that patch are to grow by factor times change. Only what depends
  /// on a parameter or a time that has changed is computed anew.
  void for_each_change(
      const std::function<void(int patch, double factor, std::span<const double> change)>& visit);

  /// Shares of the integral of the data's size, on all patches of the team.
  struct Quality {
    double missed = 0; ///< By the fixed quadrature alone.
    double error = 0;  ///< That may be left with the changes.
    Position place;    ///< Where it missed the most.
  };
  /// The whole team calls it.
  Quality quality();
  /// A larger error deserves a warning.
  static constexpr double tolerated_error = 1e-3;

private:
  class Term;

  const Discretisation& discretisation_;
  std::span<const Patch> patches_;
  std::vector<std::unique_ptr<Term>> terms_;
};

/// The patches of own cells or sides, with rules of their own.
struct OwnPatches {
  std::deque<Rule> rules;
  std::vector<Patch> patches;

  /// A side's index may be Rule::inside. `extra` is as in Method::make_rule.
  OwnPatches(const Discretisation& discretisation, std::span<const Side> places, int extra);
};

} // namespace thermovem
