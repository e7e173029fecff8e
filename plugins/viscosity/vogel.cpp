#include <thermovem/law.hpp>

#include <fmt/format.h>

using namespace thermovem;

struct Vogel {
  static void declare(Declaration& d) {
    d.summary = "A exp(B / (T - C)), for liquids";
    d.number("A", "The limit at high temperature; 2.939e-5 Pa s for water").above(0);
    d.number("B", "507.88 K for water").above(0);
    d.number("C", "The temperature at which it diverges; 149.3 K for water");
    d.input("temperature", "T, above C").otherwise("'T'");
  }
  explicit Vogel(const Settings& s) : a(s.number("A")), b(s.number("B")), c(s.number("C")) {}

  template <class Real> Real operator()(Real temperature) const {
    if (temperature <= c) {
      throw OutOfRange(
          fmt::format("the temperature must be above C = {}, but is {}", c, value_of(temperature)));
    }
    return a * exp(b / (temperature - c));
  }

  double a, b, c;
};

THERMOVEM_LAW(Vogel)
