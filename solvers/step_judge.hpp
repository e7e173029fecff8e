// Measures the errors of time steps field by field, and remembers enough to say at the end whether
// the steps were good enough.
#pragma once

#include "solvers/problem.hpp"

namespace thermovem {

/// The arguments are state vectors. The whole team makes every call.
class StepJudge {
public:
  explicit StepJudge(const Problem& problem);

  /// The largest size of a field's error, relative to its variation or, if that is more, to what
  /// its level changes in some steps. So a uniform field has a scale too. A field that has
  /// grown by more than `exempt_growth` is left out.
  [[nodiscard]] double relative_error(std::span<const double> error, std::span<const double> change,
                                      double exempt_growth) const;
  /// Whether the step takes a field far beyond all that it has been, or changes most of it. An
  /// overshoot and a false root both do.
  [[nodiscard]] bool is_drastic(std::span<const double> before,
                                std::span<const double> after) const;
  /// Whether one step gives much the same as two of half its length, which went through `path`.
  /// Differences of a relative size below `noise` are the solver's.
  [[nodiscard]] bool agree(std::array<std::span<const double>, 3> path,
                           std::span<const double> whole, double noise) const;

  /// Takes note of a state.
  void see(std::span<const double> values);
  /// Takes note of a fixed step's estimated error and its change.
  void count(std::span<const double> error, std::span<const double> change, double noise);
  /// Takes note of the error of a step that was taken only because none may be shorter.
  void count_forced(std::span<const double> error, double noise);
  /// At the end of a run: warns if those errors matter.
  void warn(std::optional<double> tolerance, double longest_step, double shortest_step) const;

private:
  struct Errors {
    double sum = 0, worst = 0, worst_time = 0;
  };
  struct Record {
    int field;
    double low = INFINITY, high = -INFINITY;
    Errors fixed{}, forced{};
    double changes = 0;
  };

  [[nodiscard]] const Space& space(int field) const {
    return problem_.discretisation().space(field);
  }
  void add_error(int field, std::span<const double> error, double noise, Errors& errors) const;
  /// As the last solve measured its own corrections.
  [[nodiscard]] double solver_size(int field, std::span<const double> change) const;

  const Problem& problem_;
  std::vector<Record> records_;
};

} // namespace thermovem
