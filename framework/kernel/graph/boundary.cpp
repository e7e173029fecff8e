// A physics' `boundary` list: which entry holds for each field on each side.
#include "framework/kernel/graph/argument_layout.hpp"
#include "framework/kernel/graph/boundary_facets.hpp"
#include "framework/names/mesh_parts.hpp"
#include "framework/support/suggest.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <limits>
#include <numeric>

namespace thermovem {
namespace {

using KeyType = BoundaryKey::Type;

/// What one entry says about one field.
struct Ruling {
  Condition condition;
  std::map<int, Argument> arguments; ///< By row.
};

bool is_switch(const BoundaryKey& key) {
  return key.type == KeyType::slip || key.type == KeyType::flag;
}

bool conflict(const BoundaryKey& a, const BoundaryKey& b) {
  const auto is_mode = [](const BoundaryKey& key) {
    return key.type == KeyType::slip || key.type >= KeyType::flagged_input;
  };
  return a.type == KeyType::fixed || (is_mode(a) && is_mode(b)) ||
         (a.type == KeyType::slip && is_switch(b));
}

std::string joined(const std::vector<std::string>& words) {
  std::string text;
  for (const std::string& word : words) {
    text += (text.empty() ? "" : ", ") + word;
  }
  return text;
}

class BoundaryReader {
public:
  explicit BoundaryReader(Wiring& wiring)
      : wiring_(wiring), mesh_(wiring.mesh), facets_(wiring), physics_(wiring.physics),
        declaration_(wiring.instance.declaration()), layout_(declaration_, mesh_.dimension()),
        defaults_(physics_.fields.size()) {
    std::iota(defaults_.begin(), defaults_.end(), 0);
    for (const int field : defaults_) {
      rulings_.push_back({plain_condition(field, wiring.families[field].default_condition), {}});
    }
    std::vector<int> on_axis;
    for (const int field : defaults_) {
      on_axis.push_back(static_cast<int>(rulings_.size()));
      rulings_.push_back({plain_condition(field, wiring.families[field].on_axis), {}});
      rulings_.back().condition.rank = std::numeric_limits<int>::max();
    }
    for (const int facet : facets_.outline()) {
      winners_.emplace_hint(winners_.end(), facet, defaults_);
    }
    for (const int facet : facets_.axis()) {
      winners_.emplace(facet, on_axis);
    }
  }

  void read_entry(const Value& entry, int rank) {
    check_keys(entry);
    const std::vector<int> facets = facets_.selected(*entry.find("on"));
    if (facets.empty()) {
      check_entry_on_axis(entry);
    }
    std::vector<char> cells(mesh_.cell_count(), 0);
    for (const int facet : facets) {
      for (const Side side : facets_.sides_of(facet)) {
        cells[side.cell] = 1;
      }
    }
    for (const int field : defaults_) {
      std::optional<Ruling> ruling = read_ruling(entry, field, {true, cells, true, true});
      if (!ruling) {
        ruling = follow_vector(field, rank);
      }
      if (!ruling) {
        continue;
      }
      ruling->condition.rank = rank;
      for (const int facet : facets) {
        if (ruling->condition.is_contact && facets_.sides_of(facet).size() != 2) {
          entry.fail(
              "a contact needs the physics on both its sides, but the " +
              std::string(mesh_.facet_word()) + " at " +
              to_text(mesh_.vertex(mesh_.corners_of(facet)[0]), mesh_.dimension()) +
              " has it on one; name an inner curve or surface, or give a boundary a transfer");
        }
        if (const std::optional<int> image = facets_.image_of(facet)) {
          winners_.try_emplace(*image, defaults_);
        }
        winners_.try_emplace(facet, defaults_).first->second[field] =
            static_cast<int>(rulings_.size());
      }
      rulings_.push_back(std::move(*ruling));
    }
  }

  [[nodiscard]] std::vector<BoundaryPart> boundary_parts() const {
    std::map<std::vector<int>, std::vector<Side>> sides_by_rulings;
    for (const auto& [facet, winners] : winners_) {
      std::ranges::copy(facets_.sides_of(facet), std::back_inserter(sides_by_rulings[winners]));
    }
    std::vector<BoundaryPart> result;
    for (const auto& [winners, sides] : sides_by_rulings) {
      BoundaryPart& part = result.emplace_back(BoundaryPart{sides, {}, physics_.arguments});
      for (const int winner : winners) {
        part.conditions.push_back(rulings_[winner].condition);
        for (const auto& [row, argument] : rulings_[winner].arguments) {
          part.arguments[row] = argument;
        }
      }
    }
    return result;
  }

  /// A mask of the facets on which an entry gives the field a condition.
  [[nodiscard]] std::vector<char> walls(int field) const {
    std::vector<char> mask(mesh_.facet_count());
    for (const auto& [facet, winners] : winners_) {
      mask[facet] = winners[field] != field ? 1 : 0;
    }
    return mask;
  }

  void report_defaults(int field) const {
    std::set<int> facets;
    for (const auto& [facet, winners] : winners_) {
      const std::optional<int> image = facets_.image_of(facet);
      if (winners[field] == field && facets_.sides_of(facet).size() == 1 &&
          (!image || winners_.at(*image)[field] != field)) {
        facets.insert(facets.end(), facet);
      }
    }
    if (!facets.empty()) {
      wiring_.scope.remarks.push_back(
          fmt::format("{}: {} takes the default, {}, on {}", physics_.source.key,
                      wiring_.fields[physics_.fields[field]].name,
                      wiring_.families[field].default_words, describe_facets(mesh_, facets)));
    }
  }

private:
  [[nodiscard]] Condition plain_condition(int field, Condition::Kind kind) const {
    Condition condition{kind, {}, 0, physics_.source};
    if (condition.kind == Condition::Kind::fixed) {
      condition.values.assign(wiring_.fields[physics_.fields[field]].components,
                              wiring_.scope.expressions.constant(0));
    }
    return condition;
  }

  void check_keys(const Value& entry) const {
    if (entry.type != Value::Type::table) {
      entry.fail("expected a table, as in { on = \"left\", KEY = value }");
    }
    std::vector<std::string> keys;
    for (const BoundaryKey& key : declaration_.boundary_keys) {
      keys.push_back(key.name);
    }
    const std::string conditions = joined(keys);
    keys.emplace_back("on");
    for (const Value& item : entry.items) {
      if (std::ranges::find(keys, item.name) == keys.end()) {
        item.fail(fmt::format("unknown key '{}'; {}", item.name, suggest(item.name, keys, "keys")));
      }
    }
    if (entry.find("on") == nullptr) {
      entry.fail("the key 'on' is missing: a boundary's name, a list of names, or \"all\"");
    }
    if (entry.items.size() == 1) {
      entry.fail("the entry has no condition; give one of: " + conditions);
    }
    for (const BoundaryKey& key : declaration_.boundary_keys) {
      const Value* given = entry.find(key.name);
      if (given != nullptr && is_switch(key) && given->type != Value::Type::flag) {
        given->fail("expected true or false, without quotes");
      }
      if (given != nullptr && wiring_.place_of_field(key.field) < 0) {
        given->fail(fmt::format("needs {} = true in {}", wiring_.swirls.at(key.field).key,
                                physics_.source.key));
      }
      if (given != nullptr && !key.partner.empty() && entry.find(key.partner) == nullptr) {
        given->fail(fmt::format("needs '{}' in the same entry", key.partner));
      }
    }
  }

  /// Slip, rest and no flux are how people write a symmetry. Anything else would have no effect.
  void check_entry_on_axis(const Value& entry) const {
    for (const BoundaryKey& key : declaration_.boundary_keys) {
      const Value* given = entry.find(key.name);
      if (given == nullptr || is_switch(key) || given->type == Value::Type::list) {
        continue;
      }
      const Field& field = wiring_.fields[physics_.fields[wiring_.place_of_field(key.field)]];
      if (given->type != Value::Type::number || given->number != 0 ||
          (key.type == KeyType::fixed && field.components == 1 && field.swirl_of < 0)) {
        given->fail("the axis has no area, so this would have no effect; give the wire or the bore "
                    "its radius in the mesh, or remove the entry");
      }
    }
  }

  /// The ruling of a swirl that an entry does not name, if the entry has just ruled on its vector.
  [[nodiscard]] std::optional<Ruling> follow_vector(int field, int rank) const {
    if (wiring_.fields[physics_.fields[field]].swirl_of < 0 ||
        rulings_.back().condition.rank != rank) {
      return std::nullopt;
    }
    const bool is_held = rulings_.back().condition.kind == Condition::Kind::fixed;
    return Ruling{
        plain_condition(field, is_held ? Condition::Kind::fixed : Condition::Kind::natural), {}};
  }

  /// Nothing if the entry has no key for the field. Switches that are all off mean the default.
  std::optional<Ruling> read_ruling(const Value& entry, int field, const Site& site) {
    std::optional<Ruling> ruling;
    std::vector<const BoundaryKey*> earlier;
    for (const BoundaryKey& key : declaration_.boundary_keys) {
      const Value* given = entry.find(key.name);
      if (given == nullptr || key.field != wiring_.declared[field]->name) {
        continue;
      }
      if (!ruling) {
        ruling = rulings_[field];
        ruling->condition.source = entry;
      }
      if (is_switch(key) && given->number == 0) {
        continue;
      }
      for (const BoundaryKey* other : earlier) {
        if (conflict(key, *other) || conflict(*other, key)) {
          given->fail(fmt::format("'{}' and '{}' cannot hold on the same {}s; keep one",
                                  other->name, key.name, mesh_.facet_word()));
        }
      }
      if (earlier.empty()) {
        ruling->condition = {Condition::Kind::natural, {}, 0, entry};
      }
      earlier.push_back(&key);
      apply(key, *given, wiring_.fields[physics_.fields[field]].components > 1, site, *ruling);
    }
    return ruling;
  }

  void apply(const BoundaryKey& key, const Value& given, bool on_vector, const Site& site,
             Ruling& ruling) {
    if (key.type == KeyType::slip) {
      ruling.condition.kind = Condition::Kind::slip;
      return;
    }
    std::vector values{wiring_.scope.expressions.constant(1)};
    if (key.type != KeyType::flag) {
      const bool is_vector =
          key.type == KeyType::fixed ? on_vector : key.type == KeyType::vector_input;
      const Meaning meaning = wiring_.scope.read(given, is_vector);
      wiring_.instance.wires.insert(meaning.wires.begin(), meaning.wires.end());
      values = meaning.components;
      for (Expression& value : values) {
        value = wiring_.formulas.checked(value, given, site);
      }
    }
    if (key.type == KeyType::fixed) {
      ruling.condition = {Condition::Kind::fixed, values, 0, given};
      return;
    }
    const auto slot = std::ranges::find_if(layout_.slots, [&](const ArgumentSlot& candidate) {
      return candidate.role == ArgumentSlot::Role::boundary_input && candidate.name == key.name;
    });
    for (int i = 0; i < slot->components; ++i) {
      ruling.arguments[slot->row + i] = {values[i], true, given, nullptr};
    }
    if (key.type == KeyType::flagged_input) {
      ruling.arguments[slot->row + 1] = {wiring_.scope.expressions.constant(1), true, {}, nullptr};
    } else if (key.type == KeyType::contact) {
      if (wiring_.scope.expressions.constant_value(values[0]).value_or(0) < 0) {
        given.fail("a conductance must be at least 0; change its sign");
      }
      const int field = physics_.fields[wiring_.place_of_field(key.field)];
      const Variable beyond{Variable::Kind::field, field, 0, Derivative::beyond};
      ruling.arguments[slot->row + 1] = {
          wiring_.scope.expressions.variable(beyond), true, {}, nullptr};
      ruling.condition.is_contact = true;
    }
  }

  Wiring& wiring_;
  const AnyMesh& mesh_;
  BoundaryFacets facets_;
  const Physics& physics_;
  const Declaration& declaration_;
  ArgumentLayout layout_;
  std::vector<int> defaults_;               ///< Each field's ruling where no entry has one.
  std::vector<Ruling> rulings_;             ///< The defaults come first.
  std::map<int, std::vector<int>> winners_; ///< For each boundary facet, each field's ruling.
};

/// `place` is the field's among the unknowns of the physics.
std::vector<BoundarySide> boundary_of(const Physics& physics, int place, const Topology& topology) {
  std::vector<BoundarySide> sides;
  for (const BoundaryPart& part : physics.boundary) {
    for (const Side side : part.sides) {
      if (topology.opposite(side).cell < 0) {
        sides.push_back({side, &part.conditions[place], &part});
      }
    }
  }
  std::ranges::stable_sort(sides, {},
                           [](const BoundarySide& side) { return side.condition->rank; });
  return sides;
}

} // namespace

void read_boundary(Wiring& wiring, const Topology& mesh) {
  Physics& physics = wiring.physics;
  BoundaryReader reader(wiring);
  if (const Value* list = physics.source.find("boundary")) {
    if (list->type == Value::Type::table && list->find("on") != nullptr) {
      reader.read_entry(*list, 1);
    } else if (list->type == Value::Type::list) {
      for (int i = 0; i < std::ssize(list->items); ++i) {
        reader.read_entry(list->items[i], 1 + i);
      }
    } else {
      list->fail("expected a list of entries, as in [{ on = \"left\", KEY = value }, ...]");
    }
  }
  physics.boundary = reader.boundary_parts();
  for (int place = 0; place < std::ssize(physics.fields); ++place) {
    reader.report_defaults(place);
    const auto topology = std::make_shared<Topology>(mesh, physics.active, reader.walls(place));
    const int unknown = physics.fields[place];
    wiring.fields[unknown].boundary = boundary_of(physics, place, *topology);
    for (const auto& [side, condition, part] : wiring.fields[unknown].boundary) {
      if (condition->is_contact) {
        wiring.fields[unknown].contacts[side] = mesh.opposite(side);
      }
    }
    for (int index = 0; index < std::ssize(wiring.fields); ++index) {
      if (index == unknown || wiring.fields[index].owner == unknown) {
        wiring.fields[index].topology = topology;
      }
    }
  }
}

} // namespace thermovem
