#include "simulation/measures/quantities.hpp"

#include "framework/names/mesh_parts.hpp"
#include "framework/support/suggest.hpp"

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

Measure make_measure(const Value& entry, const std::string& form, const Instruments& instruments) {
  const bool is_flow = std::ranges::count(flow_forms, form) > 0;
  Declaration d;
  d.any(form, "What is measured");
  if (form == "value") {
    d.numbers("at", "The position, [x, y]").count(dimension);
  } else {
    d.any("region", "The cells to which it is confined").optional();
    (is_flow ? d.text("field", "Which field, if there are several") : d.any("on", "A boundary"))
        .optional();
  }
  if (form == "bulk") {
    d.any("on", "The boundary or the cut through which the flow passes");
  } else if (form == "torque" && !instruments.equations.discretisation().mesh().radial) {
    d.numbers("about", "The centre, [x, y]").count(dimension);
  } else if (form == "torque" && entry.find("about") != nullptr) {
    entry.find("about")->fail("with mesh.axis a torque is about that axis; remove this key");
  }
  const Settings settings(d, entry, instruments.equations.setup().model.scope().evaluator());
  if (form == "value") {
    const std::vector<double> at = settings.numbers("at");
    return make_probe(instruments, settings.value(form), {at[0], at[1]}, settings.value("at"));
  }
  return (is_flow ? make_flow_measure : make_formula_measure)(instruments, settings, form);
}

} // namespace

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

Quantities::Quantities(const Value& table, const Instruments& instruments)
    : model_(instruments.equations.setup().model) {
  Named<std::vector<double>> trial;
  for (const Value& entry : table.items) {
    const std::string form = entry.type == Value::Type::table ? form_of(entry) : "";
    const Entry& added = entries_.emplace_back(
        Entry{entry, form == "force" ? dimension : 1,
              form.empty() ? Measure() : make_measure(entry, form, instruments)});
    trial.emplace_back(entry.name, std::vector<double>(added.components, 1));
    const Named<double> names = flatten(trial);
    for (auto name = names.end() - added.components; name != names.end(); ++name) {
      if (std::ranges::count(names, name->first, &Named<double>::value_type::first) > 1) {
        entry.fail("'" + name->first +
                   "' is also the name of a force's component; rename one of them");
      }
    }
  }
  evaluate_formulas(trial); // Refuses unknown names and circles before anything is solved.
}

void Quantities::evaluate_formulas(Named<std::vector<double>>& results) const {
  std::vector<std::string> names;
  std::map<std::string, std::pair<std::size_t, int>> places;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    for (int c = 0; c < entries_[i].components; ++c) {
      places[names.emplace_back(component_name(results[i].first, c, entries_[i].components))] = {i,
                                                                                                 c};
    }
  }
  std::vector<char> done(entries_.size());
  std::vector<std::size_t> open;
  const std::function<void(std::size_t)> resolve = [&](std::size_t i) {
    if (entries_[i].measure || done[i] != 0) {
      return;
    }
    constexpr std::size_t deepest = 100;
    if (std::ranges::count(open, i) > 0 || open.size() > deepest) {
      std::string chain;
      for (const std::size_t member : open) {
        chain += results[member].first + " -> ";
      }
      entries_[i].source.fail("the quantities are circular, or nested more than 100 deep: " +
                              chain + results[i].first + "; write one of them without the other");
    }
    open.push_back(i);
    const auto quantity = [&](const std::string& name) -> std::optional<double> {
      // A quantity may repeat a parameter under its name: Ra = "Ra".
      const auto place = places.find(name);
      if (place == places.end() || place->second.first == i) {
        return std::nullopt;
      }
      resolve(place->second.first);
      return results[place->second.first].second[place->second.second];
    };
    results[i].second = {model_.scope().number(entries_[i].source, quantity, names)};
    open.pop_back();
    done[i] = 1;
  };
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    resolve(i);
  }
}

Named<std::vector<double>> Quantities::evaluate(Snapshot& snapshot) const {
  Named<std::vector<double>> results;
  for (const Entry& entry : entries_) {
    std::vector<double> values(entry.components, std::numeric_limits<double>::quiet_NaN());
    try {
      values = entry.measure ? entry.measure(snapshot) : values;
    } catch (const OutOfRange&) {
      // The state is one that a failed solve left.
    }
    results.emplace_back(entry.source.name, std::move(values));
  }
  evaluate_formulas(results);
  return results;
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
