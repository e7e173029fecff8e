#include "simulation/measures/quantities.hpp"

#include "framework/names/mesh_parts.hpp"
#include "framework/support/suggest.hpp"
#include "solvers/linear/vectors.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace thermovem {
namespace {

const std::vector<std::string> flow_forms{"heat_flow", "force", "torque", "flow_rate", "bulk"};
const std::vector<std::string> formula_forms{"integral", "mean", "min", "max", "value"};

std::string form_of(const Value& entry) {
  std::vector<std::string> forms = flow_forms;
  forms.insert(forms.end(), formula_forms.begin(), formula_forms.end());
  forms.emplace_back("time_integral");
  std::string form;
  std::string stranger;
  for (const Value& key : entry.items) {
    if (std::ranges::count(forms, key.name) == 0) {
      stranger = stranger.empty() ? key.name : stranger;
    } else if (!std::exchange(form, key.name).empty()) {
      key.fail("a quantity measures one thing; give this one a name of its own");
    }
  }
  if (form.empty()) {
    entry.fail(
        (stranger.empty() ? "is empty; " : "'" + stranger + "' is not a form of quantity; ") +
        suggest(stranger, forms, "forms"));
  }
  return form;
}

/// For a probe's `start`, see make_probe.
Measure make_measure(const Value& entry, const std::string& form, const Instruments& instruments,
                     std::optional<Position> start = {}) {
  const bool is_flow = std::ranges::count(flow_forms, form) > 0;
  const int dimension = instruments.equations.discretisation().dimension();
  const std::string coordinates = dimension == 2 ? "[x, y]" : "[x, y, z]";
  Declaration d;
  d.any(form, "What is measured");
  if (form == "value") {
    d.numbers("at", "The position, " + coordinates).count(dimension);
  } else {
    d.any("region", "The cells to which it is confined").optional();
    (is_flow ? d.text("field", "Which field, if there are several") : d.any("on", "A boundary"))
        .optional();
  }
  if (form == "bulk") {
    d.any("on", "The boundary or the cut through which the flow passes");
  } else if (form == "torque" && !instruments.equations.discretisation().mesh().radial()) {
    d.numbers("about", "The centre, " + coordinates).count(dimension);
  } else if (form == "torque" && entry.find("about") != nullptr) {
    entry.find("about")->fail("with mesh.axis a torque is about that axis; remove this key");
  }
  const Settings settings(d, entry, instruments.equations.setup().model.scope().evaluator());
  if (form == "value") {
    const Position position = position_in(settings, "at");
    return make_probe(instruments, settings.value(form), position, settings.value("at"),
                      start.value_or(position));
  }
  return (is_flow ? make_flow_measure : make_formula_measure)(instruments, settings, form);
}

/// A measure whose point `at` or `about` is a formula of parameters follows them.
Measure follow_parameters(Measure first, const Value& entry, const std::string& form,
                          const Instruments& instruments) {
  const Value* point = entry.find(form == "value" ? "at" : "about");
  if (point == nullptr || std::ranges::count(point->items, Value::Type::text, &Value::type) == 0) {
    return first;
  }
  const auto position = [items = point->items,
                         &scope = instruments.equations.setup().model.scope()] {
    Position now;
    for (int axis = 0; axis < std::ssize(items); ++axis) {
      now[axis] = scope.number(items[axis]);
    }
    return now;
  };
  const auto current = [=, start = position(),
                        flows = std::make_shared<std::vector<ReportedFlow>>()] {
    flows->clear();
    return length(position() - start) == 0 ? first
                                           : make_measure(entry, form,
                                                          {instruments.equations, instruments.terms,
                                                           instruments.locator, *flows},
                                                          start);
  };
  return {[current](Snapshot& snapshot) { return current().values(snapshot); },
          [current](Snapshot& snapshot, std::span<const double> factors, Gradient& gradient) {
            current().add_gradient(snapshot, factors, gradient);
          }};
}

} // namespace

Position position_in(const Settings& settings, const std::string& key) {
  const std::vector<double> numbers = settings.numbers(key);
  return {numbers[0], numbers[1], numbers.size() > 2 ? numbers[2] : 0};
}

std::vector<char> region_mask(const Instruments& instruments, const Settings& settings) {
  const Setup& setup = instruments.equations.setup();
  std::vector<char> mask(setup.domain.mesh.cell_count(), settings.has("region") ? 0 : 1);
  if (settings.has("region")) {
    for (const int cell : cells_named(setup.domain.mesh, settings.value("region"))) {
      mask[cell] = 1;
    }
  }
  return mask;
}

Named<double> flatten(const Named<std::vector<double>>& quantities) {
  Named<double> numbers;
  for (const auto& [name, values] : quantities) {
    for (std::size_t c = 0; c < values.size(); ++c) {
      numbers.emplace_back(component_name(name, c, values.size()), values[c]);
    }
  }
  return numbers;
}

/// The quantities of one state, each found when it is first asked for.
class Quantities::Evaluation {
public:
  /// With no snapshot every measure is 1, which suffices to try the formulas.
  Evaluation(const Quantities& owner, Snapshot* snapshot)
      : owner_(owner), snapshot_(snapshot), results_(owner.entries_.size()) {
    for (std::size_t i = 0; i < results_.size(); ++i) {
      const Entry& entry = owner.entries_[i];
      for (int c = 0; c < entry.components; ++c) {
        const std::string& name =
            names_.emplace_back(component_name(entry.source.name, c, entry.components));
        if (!places_.emplace(name, std::pair{i, c}).second) {
          entry.source.fail("'" + name +
                            "' is also the name of a force's component; rename one of them");
        }
      }
    }
  }

  const std::vector<double>& result(std::size_t i) {
    const Entry& entry = owner_.entries_[i];
    if (!results_[i].empty()) {
      return results_[i];
    }
    if (entry.integral >= 0) {
      if (integrating_ != nullptr) {
        integrating_->fail("uses the time_integral " + entry.source.name +
                           "; one cannot integrate another, so write it without that");
      }
      return results_[i] = {owner_.integrals[entry.integral].second};
    }
    if (!entry.measure.values) {
      return results_[i] = {formula(i, entry.source)};
    }
    try {
      results_[i] = snapshot_ != nullptr ? entry.measure.values(*snapshot_)
                                         : std::vector<double>(entry.components, 1);
    } catch (const OutOfRange&) {
      // The state is one that a failed solve left.
      results_[i].assign(entry.components, std::numeric_limits<double>::quiet_NaN());
    }
    return results_[i];
  }

  std::vector<double> integrands() {
    std::vector<double> values;
    for (std::size_t i = 0; i < results_.size(); ++i) {
      if (owner_.entries_[i].integral >= 0) {
        integrating_ = owner_.entries_[i].source.find("time_integral");
        values.push_back(formula(i, *integrating_));
      }
    }
    return values;
  }

  /// By entry: the derivatives of a number by the components of each measure that it depends on.
  using Factors = std::map<std::size_t, std::vector<double>>;

  Factors factors_of(int number) {
    const auto [entry, component] = places_.at(names_[number]);
    return factors_of(entry, component);
  }

private:
  const Factors& factors_of(std::size_t i, int component) {
    const auto [known, is_new] = factors_.try_emplace({i, component});
    Factors& factors = known->second;
    const Entry& entry = owner_.entries_[i];
    if (is_new && entry.measure.values) {
      factors[i].resize(entry.components);
      factors[i][component] = 1;
    } else if (is_new && entry.source.type == Value::Type::text) {
      for (const auto& [place, partial] : partials(i)) {
        for (const auto& [measure, inner] : factors_of(place.first, place.second)) {
          factors[measure].resize(inner.size());
          add(partial, inner, factors[measure]);
        }
      }
    }
    return factors;
  }

  /// The derivatives of a formula by the quantities that it names.
  std::map<std::pair<std::size_t, int>, double> partials(std::size_t i) {
    const Value& text = owner_.entries_[i].source;
    Scope& scope = owner_.model_.scope();
    const Formula formula = parse_formula(text);
    Expressions e;
    std::vector<Expression> meanings;
    std::vector<double> values;
    std::map<int, std::pair<std::size_t, int>> named;
    for (const std::string& name : formula.names()) {
      const int index = static_cast<int>(values.size());
      meanings.push_back(e.variable({Variable::Kind::parameter, index}));
      if (const auto place = places_.find(name);
          place != places_.end() && place->second.first != i) {
        named[index] = place->second;
        values.push_back(result(place->second.first)[place->second.second]);
      } else {
        values.push_back(scope.uniform_value(scope.uniform_name(name, text, names_)));
      }
    }
    const Expression whole = formula.build(e, meanings);
    std::map<std::pair<std::size_t, int>, double> found;
    for (const auto& [index, place] : named) {
      const Expression partial = e.derivative(
          whole, [&e, by = index](Variable of) { return e.constant(of.index == by ? 1 : 0); });
      const double value =
          thermovem::evaluate(e, partial, [&](Variable of) { return values[of.index]; });
      found[place] = std::isfinite(value) ? value : 0; // As of a length that is zero.
    }
    return found;
  }

  double formula(std::size_t i, const Value& text) {
    constexpr std::size_t deepest = 100;
    if (std::ranges::count(open_, i) > 0 || open_.size() > deepest) {
      std::string chain;
      for (const std::size_t member : open_) {
        chain += owner_.entries_[member].source.name + " -> ";
      }
      text.fail("the quantities are circular, or nested more than 100 deep: " + chain +
                owner_.entries_[i].source.name + "; write one of them without the other");
    }
    open_.push_back(i);
    const auto quantity = [&](const std::string& name) -> std::optional<double> {
      // A quantity may repeat a parameter under its name: Ra = "Ra".
      const auto place = places_.find(name);
      if (place == places_.end() || place->second.first == i) {
        return std::nullopt;
      }
      return result(place->second.first)[place->second.second];
    };
    const double value = owner_.model_.scope().number(text, quantity, names_);
    open_.pop_back();
    return value;
  }

  const Quantities& owner_;
  Snapshot* snapshot_;
  std::vector<std::vector<double>> results_; ///< Empty until found.
  std::vector<std::string> names_;
  std::map<std::string, std::pair<std::size_t, int>> places_; ///< Entry and component.
  std::vector<std::size_t> open_;                             ///< Formulas being evaluated.
  std::map<std::pair<std::size_t, int>, Factors> factors_;
  const Value* integrating_ = nullptr;
};

Quantities::Quantities(const Value& table, const Instruments& instruments, bool steady)
    : model_(instruments.equations.setup().model) {
  for (const Value& entry : table.items) {
    const std::string form = entry.type == Value::Type::table ? form_of(entry) : "";
    if (form != "time_integral") {
      const bool is_vector = form == "force" || (form == "torque" && model_.dimension() == 3);
      entries_.push_back({entry, is_vector ? model_.dimension() : 1,
                          form.empty() ? Measure() : make_measure(entry, form, instruments)});
      if (steady && !form.empty()) {
        entries_.back().measure =
            follow_parameters(entries_.back().measure, entry, form, instruments);
      }
    } else if (steady) {
      entry.fail("a steady run has no time to integrate over; add [time], or remove this quantity");
    } else {
      add_time_integral(entry);
    }
  }
  // Refuses unknown names and circles before anything is solved.
  Evaluation trial(*this, nullptr);
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    trial.result(i);
  }
  Evaluation(*this, nullptr).integrands();
}

void Quantities::add_time_integral(const Value& entry) {
  Declaration d;
  d.any("time_integral", "A formula of other quantities and of t");
  const Settings checked(d, entry, model_.scope().evaluator());
  entries_.push_back({entry, 1, {}, static_cast<int>(integrals.size())});
  integrals.emplace_back(entry.name, 0);
}

Named<std::vector<double>> Quantities::evaluate(Snapshot& snapshot) const {
  Evaluation evaluation(*this, &snapshot);
  Named<std::vector<double>> results;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    results.emplace_back(entries_[i].source.name, evaluation.result(i));
  }
  return results;
}

std::vector<double> Quantities::integrands(Snapshot& snapshot) const {
  return Evaluation(*this, &snapshot).integrands();
}

std::vector<Quantities::Number> Quantities::numbers() const {
  std::vector<Number> all;
  for (const Entry& entry : entries_) {
    for (int c = 0; c < entry.components; ++c) {
      all.push_back({component_name(entry.source.name, c, entry.components), entry.source.name});
    }
  }
  return all;
}

Gradient Quantities::gradient(Snapshot& snapshot, int number) const {
  const Discretisation& discretisation = snapshot.equations().discretisation();
  Gradient gradient{std::vector<double>(discretisation.size_with_derived_fields()),
                    std::vector<double>(discretisation.size())};
  snapshot.begin_deriving();
  gradient.jump_errors.resize(discretisation.mesh().cell_count());
  for (const auto& [entry, factors] : Evaluation(*this, &snapshot).factors_of(number)) {
    entries_[entry].measure.add_gradient(snapshot, factors, gradient);
  }
  for (int field = 0; field < std::ssize(model_.fields()); ++field) {
    discretisation.space(field).derive_transposed(gradient.by_state);
  }
  gradient.by_state.resize(discretisation.size());
  discretisation.sum(gradient.by_state);
  discretisation.team().sum(gradient.jump_errors);
  return gradient;
}

std::set<std::string> Quantities::measures_in(int number) const {
  std::set<std::string> names;
  for (const auto& [entry, factors] : Evaluation(*this, nullptr).factors_of(number)) {
    names.insert(entries_[entry].source.name);
  }
  return names;
}

bool Quantities::has_extremes() const {
  return std::ranges::any_of(entries_, [](const Entry& entry) {
    return entry.measure.values &&
           (entry.source.find("min") != nullptr || entry.source.find("max") != nullptr);
  });
}

void Quantities::require_finite(const Named<std::vector<double>>& results) const {
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    if (!std::ranges::all_of(results[i].second,
                             [](double value) { return std::isfinite(value); })) {
      entries_[i].source.fail(
          "has no finite value for this solution; look for a division by zero, "
          "a root or logarithm of a negative number, or a law outside its range");
    }
  }
}

} // namespace thermovem
