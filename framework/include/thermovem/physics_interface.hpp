// What the kernel and a physics plugin share, whatever the dimension. Authors include physics.hpp.
#pragma once

#include <thermovem/plugin.hpp>
#include <thermovem/traits.hpp>

namespace thermovem {

// Handles that a physics takes from its settings and presents at a point.
struct ScalarField {
  int row, result;
};
struct VectorField {
  int row, result;
};
struct Input {
  int row;
};
struct VectorInput {
  int row;
};
struct MatrixInput {
  int row;
};

namespace detail {

/// A batch of points as plain arrays: a row of `count` numbers for each argument and result.
struct Batch {
  int count;
  const double* const* arguments;
  const double* const* variations; ///< If not null, results are derivatives in this direction.
  double* const* results;
};

// The arguments start with the normal and the metric. Then each component of each field has its
// value, its gradient and its rate; then come the inputs.
inline constexpr int normal_row = 0;
constexpr int metric_row_in(int axes) { return axes; }
constexpr int geometry_rows_in(int axes) { return axes + axes * axes; }
constexpr int rows_per_component_in(int axes) { return 2 + axes; }

// The results of a field are its two scales, then for each component its source and its flux.
// On the boundary the load stands for the source, and the correction for the flux's first entry.
inline constexpr int scale_results = 2;
constexpr int results_per_component_in(int axes) { return 1 + axes; }

class THERMOVEM_API Physics : public Component {
public:
  virtual void interior(const Batch& batch) const = 0;
  virtual void boundary(const Batch& batch) const = 0;
};

/// Plugins built for version 0.1 derive from Physics alone.
class THERMOVEM_API DescribedPhysics : public Physics {
public:
  /// Returns false if the physics has nothing to say.
  virtual bool describe(Traits& traits) const = 0;
};

} // namespace detail

/// A physics' settings, with the handles of what it declared, by their declared names.
class PhysicsSettings : public Settings {
public:
  PhysicsSettings(const Declaration& declaration, const Value& table, Evaluator evaluator);

  [[nodiscard]] ScalarField scalar_field(std::string_view name) const;
  [[nodiscard]] VectorField vector_field(std::string_view name) const;
  /// An input, an own input, or a boundary input or flag.
  [[nodiscard]] Input input(std::string_view name) const;
  [[nodiscard]] VectorInput vector_input(std::string_view name) const;
  /// For a flagged boundary input: 1 on the edges that give it, and 0 elsewhere.
  [[nodiscard]] Input given(std::string_view name) const;
  /// For a contact: the field's value on the other side of the edge.
  [[nodiscard]] Input beyond(std::string_view name) const;
  [[nodiscard]] MatrixInput matrix_input(std::string_view name) const;

private:
  Declaration declaration_;
};

} // namespace thermovem
