#include <thermovem/law.hpp>

using namespace thermovem;

struct Polynomial {
  static void declare(Declaration& d) {
    d.summary = "c0 + c1 T + c2 T^2 + ...";
    d.numbers("coefficients", "c0, c1, ..., the constant first");
    d.input("temperature", "T").otherwise("'T'");
  }
  explicit Polynomial(const Settings& s) : coefficients(s.numbers("coefficients")) {
    if (coefficients.empty()) {
      s.fail("coefficients", "the list is empty; give at least the constant");
    }
  }

  template <class Real> Real operator()(Real temperature) const {
    Real sum = 0;
    for (auto c = coefficients.rbegin(); c != coefficients.rend(); ++c) {
      sum = sum * temperature + *c;
    }
    return sum;
  }

  std::vector<double> coefficients;
};

THERMOVEM_LAW(Polynomial)
