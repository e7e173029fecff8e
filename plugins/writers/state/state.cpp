// The state that --restart continues from.
#include <thermovem/solid_writer.hpp>

namespace {

using namespace thermovem;

class State : public AnyWriter {
public:
  static void declare(Declaration& d) {
    d.summary = "state.tvs, which --restart continues from; in time, also at each checkpoint";
  }

  explicit State(const Settings& /*settings*/) {}

  void step(const TimeStep& step, const Solution& solution, OutputFolder& folder) override {
    if (!std::exchange(has_saved_, true) || step.checkpoint_due) {
      save(solution, folder);
    }
  }

  void finish(const Results& results, OutputFolder& folder) override {
    save(results.solution, folder);
  }

private:
  static void save(const Solution& solution, OutputFolder& folder) {
    const std::string state = solution.state();
    if (solution.team().rank() == 0) {
      folder.write("state.tvs", state);
    }
  }

  bool has_saved_ = false;
};

} // namespace

THERMOVEM_WRITER(State)
