// What a physics may say of itself beyond its residual, in `void describe(Traits&) const`.
#pragma once

#include <thermovem/error.hpp>

#include <string>

namespace thermovem {

/// Only the kernel derives from it.
class THERMOVEM_API Traits {
public:
  /// The terms of an equation c (dT/dt + u . grad T) - div(flux) = g. Each is a formula in the
  /// names that the physics declared.
  struct Transport {
    std::string capacity = "1"; ///< c.
    std::string velocity{};     ///< u, as the name of a vector; empty if nothing carries the field.
    std::string source = "0";   ///< g.
    /// If not empty, the amount H(T) in a unit volume. `capacity` must then name an input, which
    /// the kernel sets to dH/dT.
    std::string amount{};
    /// Whether the physics' source has the terms in c just as they stand above. The kernel then
    /// corrects them, so that the amount is conserved to round-off.
    bool conserved = true;
  };

  virtual ~Traits() = default;

  /// Says what a scalar field stores and what carries it, which gives its balance in the summary.
  virtual void transports(const std::string& field, const Transport& terms) = 0;
  /// Puts an input among the results, even where it is uniform.
  virtual void shows(const std::string& input) = 0;
  /// With its present settings the physics has no use for this own input, which is then zero.
  virtual void ignores(const std::string& input) = 0;
  /// The equations hold only while this positive input hardly follows the fields. Where it does,
  /// the run warns, and adds the advice.
  virtual void assumes_uniform(const std::string& input, const std::string& advice) = 0;
  /// A vector physics has the hoop terms, and may be used with `mesh.axis`. For those, its formulas
  /// may name `axis.radial`, the unit vector away from the axis, and `axis.inverse_radius`, which
  /// is 0 on the axis itself. In a plane case both are 0.
  virtual void knows_axis() = 0;
  /// A scalar field is the component of a vector field round the axis. It is zero on the axis, and
  /// wherever the vector is prescribed and it is not. Unless the flag `key` is true it does not
  /// exist: it then reads as zero, and the physics must not set its terms.
  virtual void swirls(const std::string& field, const std::string& vector,
                      const std::string& key) = 0;
};

} // namespace thermovem
