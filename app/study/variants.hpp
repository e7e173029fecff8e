// The runs of a study, each as overrides of the case.
#pragma once

#include <thermovem/settings.hpp>
#include <thermovem/solution.hpp>

namespace thermovem::app {

/// What gets finer from one run of a series to the next.
enum class Refinement { none, mesh, order, step };

/// The study's own options, as typed.
struct StudyRequest {
  int levels = 0;
  std::vector<std::string> meshes;
  std::string orders, steps;
  std::vector<std::string> varied; ///< "KEY=A,B,C".
  bool fresh = false;

  /// Refuses more than one kind.
  [[nodiscard]] Refinement refinement() const;
};

struct Variant {
  Named<std::string> choices; ///< The value of each varied key.
  std::vector<std::string> overrides;
  bool continues = false; ///< It differs from the run before by one step of a parameter's sweep.
};

/// Splits at the commas that are outside brackets and quotes.
std::vector<std::string> split_list(const std::string& text, const std::string& option);

/// Every combination of the varied values, the last key changing fastest, and for each every level
/// of refinement. `overrides` come first in each variant's own.
std::vector<Variant> list_variants(const std::string& case_file,
                                   const std::vector<std::string>& overrides,
                                   const StudyRequest& request);

} // namespace thermovem::app
