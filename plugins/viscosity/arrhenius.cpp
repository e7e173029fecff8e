#include <thermovem/law.hpp>

using namespace thermovem;

struct Arrhenius {
  static void declare(Declaration& d) {
    d.summary = "mu0 exp(b (1/T - 1/T0)), with T absolute";
    d.number("mu0", "The value at T0").above(0);
    d.number("b", "The activation energy over the gas constant; negative for a reaction rate");
    d.number("T0", "The reference temperature; without it, mu0 exp(b/T)").above(0).optional();
    d.input("temperature", "T").above(0).otherwise("'T'");
  }
  explicit Arrhenius(const Settings& s)
      : mu0(s.number("mu0")), b(s.number("b")),
        inverse_reference(s.has("T0") ? 1 / s.number("T0") : 0) {}

  template <class Real> Real operator()(Real temperature) const {
    return mu0 * exp(b * (1 / temperature - inverse_reference));
  }

  double mu0, b, inverse_reference;
};

THERMOVEM_LAW(Arrhenius)
