// Tables that give fields as formulas of position and time: [initial] and [exact].
#pragma once

#include "framework/kernel/graph/model.hpp"

namespace thermovem {

struct FieldFormula {
  Value source;
  std::vector<Expression> components;
};

/// By field.
using FieldFormulas = std::map<int, FieldFormula>;

/// `other_keys` are left to the caller.
FieldFormulas read_field_formulas(const Value& table, Model& model,
                                  const std::vector<std::string>& other_keys = {});

} // namespace thermovem
