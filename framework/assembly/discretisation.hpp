// A model on a mesh at one order: a space for each field, and the shapes of this process's cells.
#pragma once

#include "framework/assembly/shape.hpp"
#include "framework/kernel/dofs/space.hpp"
#include "framework/kernel/graph/model.hpp"
#include "framework/kernel/mesh/domain.hpp"

#include <bitset>

namespace thermovem {

class Discretisation;

/// The spaces of one order, as spaces/ supplies them.
class Method {
public:
  struct Needs {
    std::bitset<8> elements; ///< By ProjectionLayout::element.
    bool derivatives = false, rim = false;
  };

  virtual ~Method() = default;

  [[nodiscard]] virtual int order() const = 0;
  /// The values of s at which a curved edge is interpolated.
  [[nodiscard]] virtual std::span<const double> arc_nodes() const = 0;
  /// Numbers its degrees of freedom from `first`. The space of the field's owner exists already.
  [[nodiscard]] virtual std::unique_ptr<Space> make_space(const Discretisation& discretisation,
                                                          int field, int first) const = 0;
  /// Throws InputError if the cell is too thin for the order.
  [[nodiscard]] virtual Shape make_shape(Outline outline, Needs needs) const = 0;
  /// About the memory that it takes, from its Outline::counts.
  [[nodiscard]] virtual double shape_bytes(std::array<int, 3> counts, Needs needs) const = 0;
  /// The points and weights of a quadrature on a side or inside. It has `extra` more points in each
  /// direction than the forms use.
  virtual void make_rule(const Outline& outline, int side, int extra, Rule& rule) const = 0;
  /// Fills in the tables at the rule's points.
  virtual void tabulate(const Shape& shape, bool derivatives, Rule& rule) const = 0;
  /// The orthonormal polynomials of the cell, or of the face that the rule lies on, at its points.
  [[nodiscard]] virtual Matrix polynomials_at(const Shape& shape, const Rule& rule) const = 0;
};

class Discretisation {
public:
  Discretisation(const Domain& domain, Model& model, const Method& method);
  Discretisation(const Discretisation&) = delete;
  Discretisation& operator=(const Discretisation&) = delete;

  [[nodiscard]] const Domain& domain() const { return domain_; }
  [[nodiscard]] const AnyMesh& mesh() const { return domain_.mesh; }
  [[nodiscard]] int dimension() const { return geometry_.dimension(); }
  /// "at (0.5, 0.25)", for messages.
  [[nodiscard]] std::string describe(Position position) const;
  [[nodiscard]] const Geometry& geometry() const { return geometry_; }
  [[nodiscard]] const Team& team() const { return domain_.team; }
  [[nodiscard]] Model& model() const { return model_; }
  [[nodiscard]] const Method& method() const { return method_; }
  [[nodiscard]] int order() const { return order_; }
  /// 1 where the work is too little to share.
  [[nodiscard]] int threads() const { return threads_; }

  [[nodiscard]] const Field& field(int index) const { return model_.fields()[index]; }
  [[nodiscard]] Space& space(int field) const {
    assert(is_index(field, std::ssize(spaces_)));
    return *spaces_[field];
  }
  [[nodiscard]] const DofMap& dofs(int field) const { return space(field).dofs(); }
  /// The length of a state on this process. Derived fields, which no equation needs, are numbered
  /// after that.
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] int size_with_derived_fields() const { return extended_size_; }

  // The whole team calls these four, with state vectors. See Halo.
  void spread(std::span<double> vector) const;
  void sum(std::span<double> vector) const;
  /// The sum of term(degree of freedom) over all those of the team.
  template <class Term> [[nodiscard]] double total(Term term) const {
    double sum = 0;
    for (const Space* space : state_spaces_) {
      const int first = space->dofs().first();
      sum += space->halo().own_sum(space->halo().size(), [&](int i) { return term(first + i); });
    }
    team().sum({&sum, 1});
    return sum;
  }
  [[nodiscard]] double dot(std::span<const double> a, std::span<const double> b) const;
  /// The length that a state would have on one process.
  [[nodiscard]] std::int64_t whole_size() const;
  /// Calls visit(degree of freedom, its place there, whether it is owned) for all that are held.
  void for_each_place(const std::function<void(int, std::int64_t, bool)>& visit) const;

  /// Of an own cell, or of a held one on which a field is prescribed.
  [[nodiscard]] const Shape& shape(int cell) const {
    assert(is_index(shape_of_[cell], std::ssize(shapes_)));
    return shapes_[shape_of_[cell]];
  }
  [[nodiscard]] const Element& element(int field, int cell) const {
    assert(is_index(space(field).layout().element, std::ssize(shape(cell).elements)));
    return shape(cell).elements[space(field).layout().element];
  }
  /// Whether a variable is read through the derivatives of the cell's polynomials.
  [[nodiscard]] bool needs_derivatives(Variable variable) const;
  /// Whether the shapes' rules have the tables of those.
  [[nodiscard]] bool has_derivatives() const { return derivatives_; }
  /// The value of a uniform variable.
  [[nodiscard]] double uniform(Variable variable, const State& state) const;

private:
  void make_spaces();
  void make_shapes();

  const Domain& domain_;
  Model& model_;
  const Method& method_;
  Geometry geometry_;
  int order_, threads_;
  std::vector<std::unique_ptr<Space>> spaces_;
  std::vector<const Space*> state_spaces_; ///< All but those of derived fields.
  int size_ = 0, extended_size_ = 0;
  bool derivatives_ = false;
  std::vector<Shape> shapes_;
  std::vector<int> shape_of_;
};

/// The variables of a physics' arguments, inside and on its boundary.
std::vector<Variable> variables_of(Model& model, const Physics& physics);

} // namespace thermovem
