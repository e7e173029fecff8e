// The linear solver of a case that names none. It gives each matrix to the library that is fastest
// for it, and loads a library only when that is needed.
#pragma once

#include "framework/kernel/loader/loader.hpp"

#include <thermovem/linear_solver.hpp>

#include <map>

namespace thermovem {

class DefaultSolver final : public LinearSolver {
public:
  /// The loader must outlive it. `origin` is an empty table, at whose place errors are reported.
  DefaultSolver(Loader& loader, Value origin);

  /// Must come before the first factorisation.
  void prepare(int dimension);
  [[nodiscard]] std::unique_ptr<Factorisation> make_factorisation() const override;

private:
  class Choice;

  [[nodiscard]] const LinearSolver& library(const std::string& name) const;

  Loader& loader_;
  Value origin_;
  int dimension_ = 0;
  mutable std::map<std::string, std::unique_ptr<LinearSolver>> libraries_;
};

} // namespace thermovem
