// What the results and the resolved case say of the model.
#pragma once

#include "framework/kernel/graph/model.hpp"

namespace thermovem {

/// Fields, laws, published names, the inputs that a physics shows, and those declared positive that
/// vary.
std::vector<OutputField> output_fields(Model& model);

/// Each law's name and its call on its own inputs.
Named<Expression> law_calls(Model& model);

/// Writes `format` and the defaults of laws and physics into the case.
void add_defaults(const Model& model, Value& case_table);

} // namespace thermovem
