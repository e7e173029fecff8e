// Loads and solves cases through the embedding API.
#pragma once

#include "tests/support/support.hpp"

#include <thermovem/simulation.hpp>

#include <boost/test/unit_test.hpp>

#include <algorithm>
#include <cmath>

namespace thermovem::test {

using Overrides = std::vector<std::string>;

/// Keeps what a run says.
struct Listener : Observer {
  std::string notices;
  std::vector<TimeStep> steps;
  std::vector<double> first_quantity; ///< At each step.

  void notice(const std::string& text) override { notices += text + "\n"; }
  void step(const TimeStep& step, const Solution& solution) override;
};

/// `name` is a case in cases/, or the text of one if it has several lines.
Simulation load(const std::string& name, const Overrides& overrides = {},
                Observer* observer = nullptr, int threads = 1);
Simulation solved(const std::string& name, const Overrides& overrides = {},
                  Observer* observer = nullptr, int threads = 1);

template <class T> const T& entry(const Named<T>& list, const std::string& name) {
  const auto found = std::ranges::find(list, name, &Named<T>::value_type::first);
  BOOST_REQUIRE_MESSAGE(found != list.end(), "there is no " << name);
  return found->second;
}

double error_of(const Simulation& simulation, const std::string& field, const std::string& norm);
void check_near(double value, double expected, double relative);
/// Loading the case must fail with an InputError that has these words.
void check_refused(const std::string& name, const Overrides& overrides,
                   const std::vector<std::string>& words);

} // namespace thermovem::test
