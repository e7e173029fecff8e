#include <thermovem/law.hpp>

using namespace thermovem;

struct Exponential {
  static void declare(Declaration& d) {
    d.summary = "mu0 exp(-b (T - T0))";
    d.number("mu0", "The value at T0").above(0);
    d.number("b", "The rate at which its logarithm falls");
    d.number("T0", "The reference temperature").otherwise("0");
    d.input("temperature", "T").otherwise("'T'");
  }
  explicit Exponential(const Settings& s)
      : mu0(s.number("mu0")), b(s.number("b")), reference(s.number("T0")) {}

  template <class Real> Real operator()(Real temperature) const {
    return mu0 * exp(-b * (temperature - reference));
  }

  double mu0, b, reference;
};

THERMOVEM_LAW(Exponential)
