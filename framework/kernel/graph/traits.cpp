// Hears what a physics says of itself, and turns its formulas into expressions.
#include "framework/formula/antiderivative.hpp"
#include "framework/kernel/graph/wiring.hpp"

#include <algorithm>

namespace thermovem {
namespace {

class TraitsListener final : public Traits {
public:
  explicit TraitsListener(Wiring& wiring) : wiring_(wiring) {}

  void transports(const std::string& name, const Transport& terms) override {
    require_field(name, false);
    wiring_.transports[name] = terms;
  }
  void knows_axis() override { wiring_.knows_axis = true; }
  void swirls(const std::string& field, const std::string& vector,
              const std::string& key) override {
    require_field(field, false);
    require_field(vector, true);
    wiring_.swirls[field] = {vector, key};
  }
  void shows(const std::string& input) override { wiring_.physics.shown.push_back(input); }
  void ignores(const std::string& input) override { wiring_.ignored.insert(input); }
  void assumes_uniform(const std::string& input, const std::string& advice) override {
    wiring_.physics.assumed_uniform.emplace_back(input, advice);
  }

private:
  void require_field(const std::string& name, bool is_vector) const {
    if (std::ranges::none_of(wiring_.instance.declaration().fields, [&](const auto& field) {
          return field.name == name && field.pressure.empty() != is_vector;
        })) {
      throw std::logic_error("it describes '" + name + "', which is not one of its " +
                             (is_vector ? "vector" : "scalar") + " fields");
    }
  }

  Wiring& wiring_;
};

std::vector<Expression> read_term(Wiring& wiring, const std::string& text, bool is_vector) {
  const Value formula = wiring.own_formula("describe", text);
  std::vector<Expression> components =
      wiring.scope.read(formula, is_vector, wiring.prefix()).components;
  for (Expression& component : components) {
    component = wiring.formulas.checked(component, formula, {false, wiring.physics.active, true});
  }
  return components;
}

/// Whether the expression names the field's value and, besides, whether it names other fields, a
/// derivative or the time.
std::pair<bool, bool> dependence(const Expressions& expressions, Expression of, int field) {
  std::pair<bool, bool> found{false, expressions.node(of).has_time};
  for (const Variable variable : expressions.variables({&of, 1})) {
    if (variable.is_state()) {
      (variable == Variable{Variable::Kind::field, field} ? found.first : found.second) = true;
    }
  }
  return found;
}

} // namespace

void hear_traits(Wiring& wiring) {
  const auto* described =
      dynamic_cast<const detail::DescribedPhysics*>(&wiring.instance.as<detail::Physics>());
  TraitsListener listener(wiring);
  try {
    wiring.physics.describes_itself = described != nullptr && described->describe(listener);
  } catch (...) {
    rethrow_from_plugin(wiring.instance.table().key);
  }
}

std::optional<Definition> capacity_from_amount(Wiring& wiring, const std::string& input) {
  const auto found = std::ranges::find_if(wiring.transports, [&](const auto& entry) {
    return !entry.second.amount.empty() && entry.second.capacity == input;
  });
  if (found == wiring.transports.end()) {
    return std::nullopt;
  }
  const std::string& amount = found->second.amount;
  const Value& table = wiring.instance.table();
  if (const Value* written = table.find(input)) {
    written->fail("follows from '" + amount + "', as its derivative; give only one of the two");
  }
  wiring.physics.replaced_inputs.push_back(input);
  const Value formula = wiring.own_formula(amount, amount);
  Value source = table.find(amount) != nullptr ? *table.find(amount) : formula;
  const int field = wiring.physics.fields.at(wiring.place_of_field(found->first));
  const std::string by = wiring.fields[field].name;
  const auto make = [&scope = wiring.scope, formula, source, by, prefix = wiring.prefix(),
                     value = Variable{Variable::Kind::field, field}] {
    Meaning meaning = scope.read(formula, false, prefix);
    Expressions& e = scope.expressions;
    Expression& capacity = meaning.components[0];
    capacity = e.derivative(capacity, [&](Variable leaf) { return e.constant(leaf == value); });
    if (e.constant_value(capacity) == 0) {
      source.fail("must be a formula that grows with " + by + ", such as \"4.18e6*" + by + "\"");
    }
    return meaning;
  };
  source.key += " (its derivative by " + by + ")";
  return Definition{source, "an input of " + table.key, make};
}

void read_transports(Wiring& wiring) {
  Expressions& e = wiring.scope.expressions;
  for (const auto& [name, declared] : wiring.transports) {
    const int place = wiring.place_of_field(name);
    const int index = wiring.physics.fields.at(place);
    const Variable value{Variable::Kind::field, index};
    TransportTerms terms{read_term(wiring, declared.capacity, false)[0],
                         read_term(wiring, declared.source, false)[0]};
    if (!declared.velocity.empty()) {
      terms.velocity = read_term(wiring, declared.velocity, true);
    }
    const auto [on_field, on_others] = dependence(e, terms.capacity, index);
    std::optional<Expression> amount;
    if (!declared.amount.empty()) {
      amount = read_term(wiring, declared.amount, false)[0];
    } else if (on_field && !on_others) {
      amount = antiderivative(e, terms.capacity, value, [&scope = wiring.scope](Variable leaf) {
        return scope.uniform(leaf);
      });
    }
    terms.amount = amount.value_or(e.multiply(terms.capacity, e.variable(value)));
    terms.is_exact = amount || !on_field;
    terms.conserved = declared.conserved && terms.is_exact;
    if (terms.conserved && !terms.velocity.empty()) {
      wiring.fields[index].mean_row = wiring.physics.result_count++;
    }
    if (terms.conserved && amount && wiring.formulas.has_time()) {
      // A time step takes differences of the amount itself, so the state must hold that too.
      const Field& field = wiring.fields[index];
      Field memory{field.name + ".amount", Field::Role::memory,
                   wiring.families[place].memory_family};
      memory.dimension = field.dimension;
      memory.physics = field.physics;
      memory.owner = index;
      memory.topology = field.topology;
      terms.memory = static_cast<int>(wiring.fields.size());
      wiring.fields.push_back(std::move(memory));
    }
    wiring.fields[index].transport = terms;
  }
}

} // namespace thermovem
