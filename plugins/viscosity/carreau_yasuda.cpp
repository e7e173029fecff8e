#include <thermovem/law.hpp>

using namespace thermovem;

struct CarreauYasuda {
  static void declare(Declaration& d) {
    d.summary = "mu_inf + (mu0 - mu_inf) (1 + (lambda gamma)^a)^((n - 1)/a)";
    d.input("mu0", "The value at rest").above(0);
    d.input("mu_inf", "The value at infinite shear").at_least(0).otherwise("0");
    d.input("lambda", "The relaxation time").at_least(0);
    d.number("n", "The flow index; below 1 thins with shear").at_least(0);
    d.number("a", "The sharpness of the transition; 2 is Carreau's law").above(0).otherwise("2");
    d.input("shear_rate", "gamma").at_least(0).otherwise("'shear_rate'");
  }
  explicit CarreauYasuda(const Settings& s) : n(s.number("n")), a(s.number("a")) {}

  template <class Real> Real operator()(Real mu0, Real mu_inf, Real lambda, Real shear_rate) const {
    return mu_inf + (mu0 - mu_inf) * pow(1 + pow(lambda * shear_rate, a), (n - 1) / a);
  }

  double n, a;
};

THERMOVEM_LAW(CarreauYasuda)
