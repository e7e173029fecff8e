#include "framework/names/names.hpp"

#include "framework/formula/formula.hpp"
#include "framework/support/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem {

void Names::check_spelling(const std::string& name, const Value& source) {
  constexpr std::size_t longest = 100;
  if (!is_formula_name(name) || name.size() > longest) {
    source.fail(fmt::format("'{}' cannot be a name in formulas; use up to {} ASCII letters, digits "
                            "and _, and start with a letter",
                            name, longest));
  }
}

void Names::define(const std::string& name, Definition definition) {
  if (const Definition* first = find(name)) {
    const std::string& origin = first->source.origin;
    const std::string& remedy = definition.remedy.empty() ? first->remedy : definition.remedy;
    definition.source.fail(fmt::format(
        "the name '{}' would have two providers: {} here, and {}{}; {}", name, definition.role,
        first->role, origin.empty() ? "" : fmt::format(" ({}: {})", origin, first->source.key),
        remedy.empty() ? "rename or remove one" : remedy));
  }
  definition.source.items.clear();
  entries_[name].definition = std::move(definition);
}

void Names::define_vector(const std::string& name, const Definition& definition, int components) {
  define(name, definition);
  for (int i = 0; i < components; ++i) {
    Definition component = definition;
    component.needs = {name};
    component.make = [this, name, i] {
      const Meaning& whole = resolve(name, {});
      return Meaning{{whole.components[i]}, whole.wires};
    };
    component.provider.clear();
    define(name + component_suffix(i), std::move(component));
  }
}

bool Names::forget(const std::string& name) {
  const auto removed = entries_.extract(name);
  return removed && removed.mapped().meaning;
}

const Definition* Names::find(const std::string& name) const {
  const auto found = entries_.find(name);
  return found == entries_.end() ? nullptr : &found->second.definition;
}

void Names::refuse(const std::string& name, const Value& user,
                   std::vector<std::string> known) const {
  // PHYSICS.KEY is suggested only to someone who wrote a dot.
  const bool dotted = name.find('.') != std::string::npos;
  for (const auto& [other, entry] : entries_) {
    if (dotted == (other.find('.') != std::string::npos)) {
      known.push_back(other);
    }
  }
  const std::map<std::string, std::string> habits{
      {"e", "write exp(1), or exp(a) for e^a; "},
      {"z", "the problem is plane; "},
      {"n_z", "the problem is plane; "},
      {"stream_function", "only a flow in two dimensions has a stream function; "},
      {"r", "r is the distance from mesh.axis, in a 2D case that has one; "},
      {"v", "a velocity's components are u_x and u_y; "},
      {"T", "T is the field of a heat physics; "}};
  user.fail(fmt::format("unknown name '{}'; {}{}", name,
                        habits.contains(name) ? habits.at(name) : "",
                        suggest(name, known, "names")));
}

void Names::open(Place place) {
  if (place->second.open) {
    std::string circle;
    for (auto step = std::ranges::find(path_, place); step != path_.end(); ++step) {
      circle += (*step)->first + " -> ";
    }
    place->second.definition.source.fail("circular definition: " + circle + place->first);
  }
  place->second.open = true;
  place->second.needs_met = 0;
  path_.push_back(place);
}

void Names::work_out(Place first) {
  const std::size_t base = path_.size();
  try {
    open(first);
    while (path_.size() > base) {
      auto& [name, entry] = *path_.back();
      const Definition& definition = entry.definition;
      if (entry.needs_met < definition.needs.size()) {
        // An unknown name is left for `make` to report, at the formula that has it.
        const auto need = entries_.find(definition.needs[entry.needs_met++]);
        if (need != entries_.end() && !need->second.meaning) {
          open(need);
        }
        continue;
      }
      entry.meaning = definition.make();
      if (!definition.provider.empty()) {
        entry.meaning->wires = {name};
      }
      entry.open = false;
      path_.pop_back();
    }
  } catch (...) {
    for (; path_.size() > base; path_.pop_back()) {
      path_.back()->second.open = false;
    }
    throw;
  }
}

const Meaning& Names::resolve(const std::string& name, const Value& user,
                              const std::vector<std::string>& others) {
  const auto place = entries_.find(name);
  if (place == entries_.end()) {
    refuse(name, user, others);
  }
  const std::optional<Meaning>& meaning = place->second.meaning;
  if (!meaning) {
    work_out(place);
  }
  return *meaning;
}

} // namespace thermovem
