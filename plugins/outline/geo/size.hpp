// The key `size`, which bounds the cells of a .geo or CAD file.
#pragma once

#include <thermovem/settings.hpp>

#include <optional>

namespace thermovem::outline {

class LargestSize {
public:
  static void declare(Declaration& declaration);
  explicit LargestSize(const Settings& settings);

  [[nodiscard]] std::optional<double> value() const;
  /// Tells Gmsh, unless the model is meshed already or would get too many cells.
  void apply(int dimension, bool is_meshed) const;

private:
  std::optional<Value> source_;
};

} // namespace thermovem::outline
