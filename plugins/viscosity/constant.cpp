#include <thermovem/law.hpp>

using namespace thermovem;

struct Constant {
  static void declare(Declaration& d) {
    d.summary = "One value everywhere";
    d.number("value", "The value");
  }
  explicit Constant(const Settings& s) : value(s.number("value")) {}

  double operator()() const { return value; }

  double value;
};

THERMOVEM_LAW(Constant)
