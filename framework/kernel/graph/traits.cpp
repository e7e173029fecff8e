// Hears what a physics says of itself, and turns its formulas into expressions.
#include "framework/kernel/graph/wiring.hpp"

#include <algorithm>

namespace thermovem {
namespace {

class TraitsReader final : public Traits {
public:
  explicit TraitsReader(Wiring& wiring) : wiring_(wiring) {}

  void transports(const std::string& name, const Transport& terms) override {
    Field& field = wiring_.fields[scalar_named(name)];
    field.transport = {read(name, terms.capacity, false)[0], read(name, terms.source, false)[0],
                       std::vector(dimension, wiring_.scope.expressions.constant(0))};
    if (!terms.velocity.empty()) {
      field.transport->velocity = read(name, terms.velocity, true);
    }
  }

  void shows(const std::string& input) override { wiring_.physics.shown.push_back(input); }

private:
  [[nodiscard]] int scalar_named(const std::string& name) const {
    const auto& declared = wiring_.instance.declaration().fields;
    const auto place =
        std::ranges::find(declared, name, &FieldDeclaration::name) - declared.begin();
    if (place == std::ssize(declared) ||
        wiring_.fields[wiring_.physics.fields[place]].components != 1) {
      throw std::logic_error("it describes '" + name + "', which is not one of its scalar fields");
    }
    return wiring_.physics.fields[place];
  }

  std::vector<Expression> read(const std::string& key, const std::string& text, bool is_vector) {
    const Value formula = wiring_.own_formula(key, text);
    std::vector<Expression> components =
        wiring_.scope.read(formula, is_vector, wiring_.prefix()).components;
    for (Expression& component : components) {
      component =
          wiring_.formulas.checked(component, formula, {false, wiring_.physics.active, true});
    }
    return components;
  }

  Wiring& wiring_;
};

} // namespace

void read_traits(Wiring& wiring) {
  const auto* described =
      dynamic_cast<const detail::DescribedPhysics*>(&wiring.instance.as<detail::Physics>());
  TraitsReader reader(wiring);
  try {
    wiring.physics.describes_itself = described != nullptr && described->describe(reader);
  } catch (...) {
    rethrow_from_plugin(wiring.instance.table().key);
  }
}

} // namespace thermovem
