#include <thermovem/law.hpp>

using namespace thermovem;

struct PowerLaw {
  static void declare(Declaration& d) {
    d.summary = "K (gamma^2 + epsilon^2)^((n - 1)/2): the power law, kept finite at rest";
    d.input("K", "The consistency").above(0);
    d.number("n", "The flow index; below 1 thins with shear").above(0);
    d.number("epsilon", "Below this shear rate it levels off; say 1 % of a typical one").above(0);
    d.input("shear_rate", "gamma").at_least(0).otherwise("'shear_rate'");
  }
  explicit PowerLaw(const Settings& s) : n(s.number("n")), epsilon(s.number("epsilon")) {}

  template <class Real> Real operator()(Real consistency, Real shear_rate) const {
    return consistency * pow(shear_rate * shear_rate + epsilon * epsilon, (n - 1) / 2);
  }

  double n, epsilon;
};

THERMOVEM_LAW(PowerLaw)
