#include "tests/support/cases.hpp"

namespace thermovem::test {

void Listener::step(const TimeStep& step, const Solution& solution) {
  steps.push_back(step);
  if (const auto& quantities = solution.summary().quantities; !quantities.empty()) {
    first_quantity.push_back(quantities[0].second[0]);
  }
}

Simulation load(const std::string& name, const Overrides& overrides, Observer* observer,
                int threads) {
  Scratch scratch;
  const bool is_text = name.find('\n') != std::string::npos;
  return Simulation(is_text ? scratch.write("case.toml", name)
                            : source_path("cases/" + name + ".toml"),
                    {overrides, {}, threads, observer});
}

Simulation solved(const std::string& name, const Overrides& overrides, Observer* observer,
                  int threads) {
  Simulation simulation = load(name, overrides, observer, threads);
  simulation.solve();
  return simulation;
}

double error_of(const Simulation& simulation, const std::string& field, const std::string& norm) {
  return entry(entry(simulation.solution().summary().errors, field), norm);
}

void check_near(double value, double expected, double relative) {
  BOOST_TEST(std::abs(value - expected) <= relative * std::abs(expected),
             value << " is not " << expected << " within " << relative);
}

void check_refused(const std::string& name, const Overrides& overrides,
                   const std::vector<std::string>& words) {
  check_mentions(message_of<InputError>([&] { load(name, overrides); }), words);
}

} // namespace thermovem::test
