// A built-in law, loaded and called as the kernel does.
#pragma once

#include "framework/case/case_file.hpp"
#include "framework/kernel/loader/loader.hpp"

#include <thermovem/law.hpp>

namespace thermovem::test {

class LoadedLaw {
public:
  /// `entries` is the inside of a TOML table. Formulas given for inputs are not used.
  LoadedLaw(const std::string& name, const std::string& entries) {
    Loader loader({});
    const Plugin& plugin = loader.load(parse_value(name, "plugin", "test"), PluginKind::law);
    law_ = plugin.create<detail::Law>(
        Settings(plugin.declaration, parse_value("{" + entries + "}", "laws.mu", "test")));
  }

  [[nodiscard]] double value(const std::vector<double>& inputs) const {
    double result = 0;
    law_->evaluate(rows(inputs).data(), 1, &result);
    return result;
  }
  [[nodiscard]] double slope(const std::vector<double>& inputs, int by = 0) const {
    double result = 0;
    law_->differentiate(rows(inputs).data(), 1, by, &result);
    return result;
  }

private:
  static std::vector<const double*> rows(const std::vector<double>& inputs) {
    std::vector<const double*> pointers;
    pointers.reserve(inputs.size());
    for (const double& input : inputs) {
      pointers.push_back(&input);
    }
    return pointers;
  }

  std::unique_ptr<detail::Law> law_;
};

} // namespace thermovem::test
