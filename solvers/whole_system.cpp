#include "solvers/whole_system.hpp"

#include <algorithm>

namespace thermovem {
namespace {

/// The coupling may change the state at any time, so each call that needs it first takes its part.
class WholeSystem final : public CoupledSystem {
public:
  WholeSystem(CoupledSystem& parts, const Discretisation& discretisation)
      : parts_(parts), discretisation_(discretisation), state_(discretisation.whole_size()) {
    gather_whole(parts.state(), state_);
  }

  void pass_state() { std::ranges::copy(part_of(state_), parts_.state().begin()); }

  [[nodiscard]] int physics_count() const override { return parts_.physics_count(); }
  [[nodiscard]] bool starts_close() const override { return parts_.starts_close(); }
  [[nodiscard]] double tolerance() const override { return parts_.tolerance(); }
  [[nodiscard]] std::span<double> state() override { return state_; }

  void correction(const Linearisation& how, std::span<double> step) override {
    pass_state();
    std::vector<double> part = part_of(step);
    parts_.correction(how, part);
    gather_whole(part, step);
    if (how.pseudo_rate != 0) { // That brings remembered amounts up to date.
      gather_whole(parts_.state(), state_);
    }
  }
  [[nodiscard]] double contraction() override {
    pass_state();
    return parts_.contraction();
  }
  [[nodiscard]] double size(std::span<const double> step) const override {
    return parts_.size(part_of(step));
  }
  [[nodiscard]] double dot(std::span<const double> a, std::span<const double> b) const override {
    return parts_.dot(part_of(a), part_of(b));
  }
  [[nodiscard]] double natural_rate() override {
    pass_state();
    return parts_.natural_rate();
  }
  bool finish_iteration(std::string_view method, std::span<const double> step) override {
    pass_state();
    return parts_.finish_iteration(method, part_of(step));
  }

private:
  [[nodiscard]] std::vector<double> part_of(std::span<const double> whole) const {
    std::vector<double> part(discretisation_.size());
    discretisation_.for_each_place(
        [&](int dof, std::int64_t place, bool /*is_own*/) { part[dof] = whole[place]; });
    return part;
  }

  void gather_whole(std::span<const double> part, std::span<double> whole) const {
    std::ranges::fill(whole, 0);
    discretisation_.for_each_place(
        [&](int dof, std::int64_t place, bool is_own) { whole[place] = is_own ? part[dof] : 0; });
    discretisation_.team().sum(whole);
  }

  CoupledSystem& parts_;
  const Discretisation& discretisation_;
  std::vector<double> state_;
};

} // namespace

void run_coupling(const Coupling& coupling, CoupledSystem& system,
                  const Discretisation& discretisation) {
  if (discretisation.team().size() == 1 ||
      dynamic_cast<const DistributedCoupling*>(&coupling) != nullptr) {
    coupling.solve(system);
    return;
  }
  WholeSystem whole(system, discretisation);
  coupling.solve(whole);
  whole.pass_state();
}

} // namespace thermovem
