// A physics' results as formulas, so that they can be sampled, integrated and differentiated.
#pragma once

#include "framework/kernel/graph/model.hpp"

namespace thermovem {

/// It must outlive every use of the expressions that it gives.
class PhysicsTerms {
public:
  explicit PhysicsTerms(Model& model) : model_(model) {}

  /// A row of the results of interior(), or of boundary(), when called with these arguments.
  Expression interior(int physics, int row, std::span<const Expression> arguments);
  Expression boundary(int physics, int row, std::span<const Expression> arguments);

private:
  class Term final : public ExternalFunction {
  public:
    Term(const Physics& physics, int row, bool on_boundary)
        : physics_(physics), row_(row), on_boundary_(on_boundary) {}
    void evaluate(const double* const* inputs, int count, double* values) const override;
    void differentiate(const double* const* inputs, int count, int by,
                       double* derivatives) const override;

  private:
    void call(const double* const* inputs, const double* const* variations, int count,
              double* values) const;

    const Physics& physics_;
    int row_;
    bool on_boundary_;
  };

  Expression term(int physics, int row, bool on_boundary, std::span<const Expression> arguments);

  Model& model_;
  std::map<std::array<int, 3>, Term> terms_;
};

std::vector<Expression> expressions_of(const std::vector<Argument>& arguments);

/// The arguments of a physics on infinitely small cells, where all that is left of its terms is the
/// differential equation: no upwinding, and no damping.
std::vector<Expression> continuum_arguments(Model& model, int physics);
/// Gives a field a gradient of zero in the arguments of its physics. The inputs stay as they are.
void remove_gradient(Model& model, int field, std::vector<Expression>& arguments);

} // namespace thermovem
