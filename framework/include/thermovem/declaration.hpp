// What a plugin accepts in a case file. One declaration drives validation and the reference docs.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace thermovem {

/// One key of a table. The member functions refine it and chain.
struct Parameter {
  enum class Type {
    number,  ///< A number, or a formula of the case's parameters.
    integer, ///< A whole number, or such a formula.
    flag,    ///< true or false.
    text,    ///< A string.
    path,    ///< A file, relative to the case.
    numbers, ///< A list of numbers.
    texts,   ///< A list of strings; one string counts as a list of one.
    any,     ///< Checked by the reader of Settings::value.
    input,   ///< A formula evaluated at every point.
    vector_input,
    matrix_input ///< One formula, or a matrix of them.
  };

  std::string name;
  Type type = Type::number;
  std::string meaning;
  std::optional<std::string> fallback; ///< The default, in TOML.
  bool required = true;
  std::optional<double> lower, upper;
  bool lower_excluded = false;
  std::optional<int> length;
  std::vector<std::string> choices;
  bool is_implicit = false;

  /// The default, written as in a case file: "1", "[0, 0]", "'T'".
  Parameter& otherwise(std::string toml) {
    fallback = std::move(toml);
    return optional();
  }
  /// May be left out although it has no default; see Settings::has. A missing input is zero.
  Parameter& optional() {
    required = false;
    return *this;
  }
  Parameter& at_least(double bound) {
    lower = bound;
    return *this;
  }
  Parameter& above(double bound) {
    lower_excluded = true;
    return at_least(bound);
  }
  Parameter& at_most(double bound) {
    upper = bound;
    return *this;
  }
  /// The exact length of a list.
  Parameter& count(int items) {
    length = items;
    return *this;
  }
  Parameter& one_of(std::vector<std::string> words) {
    choices = std::move(words);
    return *this;
  }
  /// A fixed-point sweep keeps this input's derivatives by the physics' own fields.
  Parameter& implicit() {
    is_implicit = true;
    return *this;
  }
};

/// An unknown of a physics.
struct FieldDeclaration {
  std::string name;       ///< Its name in formulas, unless the case renames it.
  std::string pressure;   ///< Not empty for a divergence-free vector: its pressure's name.
  std::string rename_key; ///< The text parameter that renames it, if any.
  bool mean_state = false;

  /// Lets the case choose the field's name with this key.
  FieldDeclaration& renamed_by(std::string key) {
    rename_key = std::move(key);
    return *this;
  }
  /// Takes the stabilisation's scale at the cell's mean state, not as its mean over the cell.
  FieldDeclaration& stabilised_at_mean_state() {
    mean_state = true;
    return *this;
  }
};

/// A key of an entry in a physics' `boundary` list.
struct BoundaryKey {
  enum class Type {
    fixed,         ///< Prescribes the field: a formula or a vector.
    slip,          ///< true prescribes zero normal velocity.
    input,         ///< A formula for the physics' boundary(); zero on edges that do not give it.
    vector_input,  ///< The same for a vector.
    flag,          ///< An input that is 1 where true and 0 elsewhere.
    flagged_input, ///< An input with a flag that says where it is given; see
                   ///< PhysicsSettings::given.
    contact        ///< An input on an inner curve, at which a scalar may jump; see
                   ///< PhysicsSettings::beyond.
  };

  std::string name;
  Type type = Type::input;
  std::string field; ///< The declared name of the field that it acts on.
  std::string meaning;
  std::string partner;

  /// The key that must stand in the same entry.
  BoundaryKey& needs(std::string key) {
    partner = std::move(key);
    return *this;
  }
};

/// A formula of a physics' own fields and inputs, which it writes by their declared names.
struct DerivedFormula {
  std::string name;
  std::string formula;
  std::string meaning;
  bool published = false; ///< Other formulas may name it; otherwise it is the physics' own input.
  bool is_implicit = false;
  std::string flag; ///< If not empty, the formula is zero unless this flag parameter is true.

  /// As Parameter::implicit.
  DerivedFormula& implicit() {
    is_implicit = true;
    return *this;
  }
  DerivedFormula& only_if(std::string key) {
    flag = std::move(key);
    return *this;
  }
};

/// Filled in by a plugin's `static void declare(Declaration&)`.
struct Declaration {
  std::string summary;
  std::deque<Parameter> parameters;
  std::deque<FieldDeclaration> fields;
  std::deque<BoundaryKey> boundary_keys;
  std::deque<DerivedFormula> derived;

  Parameter& add(Parameter::Type type, std::string name, std::string meaning) {
    Parameter& added = parameters.emplace_back();
    added.type = type;
    added.name = std::move(name);
    added.meaning = std::move(meaning);
    return added;
  }
  Parameter& number(std::string name, std::string meaning) {
    return add(Parameter::Type::number, std::move(name), std::move(meaning));
  }
  Parameter& integer(std::string name, std::string meaning) {
    return add(Parameter::Type::integer, std::move(name), std::move(meaning));
  }
  Parameter& flag(std::string name, std::string meaning) {
    return add(Parameter::Type::flag, std::move(name), std::move(meaning));
  }
  Parameter& text(std::string name, std::string meaning) {
    return add(Parameter::Type::text, std::move(name), std::move(meaning));
  }
  Parameter& path(std::string name, std::string meaning) {
    return add(Parameter::Type::path, std::move(name), std::move(meaning));
  }
  Parameter& numbers(std::string name, std::string meaning) {
    return add(Parameter::Type::numbers, std::move(name), std::move(meaning));
  }
  Parameter& texts(std::string name, std::string meaning) {
    return add(Parameter::Type::texts, std::move(name), std::move(meaning));
  }
  Parameter& any(std::string name, std::string meaning) {
    return add(Parameter::Type::any, std::move(name), std::move(meaning));
  }

  /// An input of a law or a physics. Its range is checked wherever it is evaluated.
  Parameter& input(std::string name, std::string meaning) {
    return add(Parameter::Type::input, std::move(name), std::move(meaning));
  }
  /// A vector input of a physics.
  Parameter& vector_input(std::string name, std::string meaning) {
    return add(Parameter::Type::vector_input, std::move(name), std::move(meaning));
  }
  /// An input of a physics that may also be a matrix. As a plain input it is then the mean of its
  /// diagonal. Its range holds for the least eigenvalue of its symmetric part too.
  Parameter& matrix_input(std::string name, std::string meaning) {
    return add(Parameter::Type::matrix_input, std::move(name), std::move(meaning));
  }

  /// A continuous scalar. Boundary edges that no entry names take a zero load.
  FieldDeclaration& scalar_field(std::string name) {
    return fields.emplace_back(FieldDeclaration{std::move(name), {}, {}});
  }
  /// A divergence-free vector. The kernel adds the pressure gradient and the constraint.
  /// Boundary edges that no entry names take zero velocity.
  FieldDeclaration& divergence_free_field(std::string name, std::string pressure) {
    return fields.emplace_back(FieldDeclaration{std::move(name), std::move(pressure), {}});
  }

  BoundaryKey& boundary(BoundaryKey::Type type, std::string name, std::string field,
                        std::string meaning) {
    return boundary_keys.emplace_back(
        BoundaryKey{std::move(name), type, std::move(field), std::move(meaning), {}});
  }

  /// An input that the physics gives itself: one formula, or a vector field's name.
  DerivedFormula& own_input(std::string name, std::string formula) {
    return derived.emplace_back(
        DerivedFormula{std::move(name), std::move(formula), {}, false, false, {}});
  }
  /// A name that the case's formulas may use. Formulas in square brackets make a vector.
  DerivedFormula& publish(std::string name, std::string formula, std::string meaning) {
    return derived.emplace_back(
        DerivedFormula{std::move(name), std::move(formula), std::move(meaning), true, false, {}});
  }
};

} // namespace thermovem
