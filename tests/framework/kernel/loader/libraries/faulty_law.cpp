// 1 + T^2, with the fault that the environment variable FAULT names.
#include <thermovem/law.hpp>

#include <cstdlib>

using namespace thermovem;

namespace {

bool has_fault(std::string_view name) {
  const char* fault = std::getenv("FAULT");
  return fault != nullptr && name == fault;
}

struct FaultyLaw {
  static void declare(Declaration& d) {
    d.summary = "1 + T^2 | <b>";
    d.input("temperature", "T").otherwise("'T'");
    if (has_fault("declare")) {
      throw std::runtime_error("no licence");
    }
    if (has_fault("twice")) {
      d.number("temperature", "Again");
    }
    if (has_fault("arity")) {
      d.input("pressure", "Not taken by the call operator").otherwise("0");
    }
  }
  explicit FaultyLaw(const Settings& s)
      : offset(has_fault("undeclared") ? s.number("offset") : 1), throws(has_fault("evaluate")),
        drops_slope(has_fault("slope")) {
    if (has_fault("construct")) {
      throw std::runtime_error("no database");
    }
    if (has_fault("integer")) {
      throw 42;
    }
  }

  template <class Real> Real operator()(Real temperature) const {
    if (throws) {
      throw std::domain_error("too hot");
    }
    return offset + temperature * (drops_slope ? value_of(temperature) : temperature);
  }

  double offset;
  bool throws, drops_slope;
};

} // namespace

THERMOVEM_LAW(FaultyLaw)
