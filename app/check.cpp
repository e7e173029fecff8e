// thermovem check: all that can be known of a case without solving it.
#include "app/command_line.hpp"
#include "app/run/warnings.hpp"
#include "framework/case/case_file.hpp"
#include "framework/case/defaults.hpp"
#include "simulation/case_access.hpp"
#include "simulation/output/curves.hpp"
#include "simulation/output/plan.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace thermovem::app {
namespace {

struct NoticePrinter final : Observer {
  void notice(const std::string& text) override { fmt::print(stderr, "note: {}\n", text); }
};

void print_row(std::string_view label, std::string_view text) {
  fmt::print("{:<12}{}\n", label, text);
}

/// One row for each line, with the label on the first.
void print_rows(std::string_view label, const std::vector<std::string>& lines) {
  for (const std::string& line : lines) {
    print_row(std::exchange(label, ""), line);
  }
}

std::string joined(const std::vector<std::string>& parts) {
  std::string text;
  for (const std::string& part : parts) {
    text += (text.empty() ? "" : ", ") + part;
  }
  return text;
}

void print_parts(std::string_view label, const std::map<std::string, std::vector<int>>& parts,
                 std::string_view unit) {
  std::vector<std::string> sizes;
  sizes.reserve(parts.size());
  for (const auto& [name, members] : parts) {
    sizes.push_back(fmt::format("{} ({} {})", name, members.size(), unit));
  }
  if (!sizes.empty()) {
    print_row(label, joined(sizes));
  }
}

/// Adds a line for each table that took defaults.
void collect_defaults(const Value& table, std::vector<std::string>& lines) {
  std::vector<std::string> taken;
  for (const Value& entry : table.items) {
    if (is_default(entry)) {
      taken.push_back(entry.name + " = " + to_inline_toml(entry));
    } else {
      collect_defaults(entry, lines);
    }
  }
  if (!taken.empty()) {
    lines.push_back(fmt::format("[{}] {}", table.key, joined(taken)));
  }
}

void print_mesh(const AnySolution& solution) {
  if (const SolidMesh* solid = solution.solid_mesh()) {
    print_row("Mesh", fmt::format("{} cells, {} vertices, {} flat faces, volume {:.6g}",
                                  solid->cell_count(), solid->vertices.size(), solid->faces.size(),
                                  output::volume_of(*solid)));
    print_parts("Boundaries", solid->boundaries, "faces");
    print_parts("Regions", solid->regions, "cells");
    return;
  }
  const Mesh& mesh = solution.mesh();
  print_row("Mesh",
            fmt::format("{} cells, {} vertices, {} edges, area {:.6g}", mesh.cell_count(),
                        mesh.vertices.size(), mesh.edges.size(), output::area_of(solution)));
  print_parts("Boundaries", mesh.boundaries, "edges");
  print_parts("Regions", mesh.regions, "cells");
}

void print_facts(const Simulation& simulation) {
  const Solution& solution = simulation.solution();
  print_mesh(AnySolution::of(solution));

  std::vector<std::string> unknowns;
  for (const auto& [physics, count] : solution.summary().unknowns) {
    unknowns.push_back(fmt::format("{} {}", physics, count));
  }
  print_row("Unknowns", fmt::format("{}, at order {}", joined(unknowns), solution.order()));

  std::vector<std::string> wires;
  for (const auto& [provider, name, user] : solution.wires()) {
    wires.push_back(fmt::format("{} takes {} from {}", user, name, provider));
  }
  print_rows("Couplings", wires);

  std::vector<std::string> defaults;
  collect_defaults(case_table(simulation), defaults);
  print_rows("Defaults", defaults);

  std::vector<std::string> files;
  for (const PluginUse& plugin : solution.plugins()) {
    files.push_back(plugin.file);
  }
  print_rows("Plugins", files);
}

void check_jacobian(Simulation& simulation) {
  std::vector<std::string> lines;
  std::vector<std::string> at_fault;
  for (const JacobianCheck& block : simulation.check_jacobian()) {
    lines.push_back(fmt::format("{:<20} {:<24} error {:.1e}  {}", block.component, block.block,
                                block.error, block.passed ? "ok" : "WRONG"));
    if (!block.passed && std::ranges::find(at_fault, block.component) == at_fault.end()) {
      at_fault.push_back(block.component);
    }
  }
  print_rows("Jacobian", lines);
  // A law's wrong derivative spoils the blocks of every physics that uses it, through no fault of
  // theirs.
  const auto is_law = [](const std::string& component) { return component.starts_with("laws."); };
  if (std::ranges::any_of(at_fault, is_law)) {
    std::erase_if(at_fault, std::not_fn(is_law));
  }
  if (!at_fault.empty()) {
    throw InputError(fmt::format("the derivatives of {} differ from finite differences; look for "
                                 "value_of() or a double where Real is needed, or for a jump",
                                 joined(at_fault)));
  }
}

} // namespace

int check(const Arguments& arguments) {
  std::string case_file;
  bool jacobian = false, strict = false;
  NoticePrinter printer;
  Options options;
  options.observer = &printer;
  CommandLine line("check CASE [options]",
                   "Validates a case and prints what is known of it, without solving or writing.");
  line.positional("CASE", case_file);
  line.flag("jacobian", jacobian, "Also compare the Jacobian with finite differences");
  line.flag("strict", strict, strict_help);
  line.case_options(options);
  if (!line.parse(arguments)) {
    return 0;
  }
  Simulation simulation(case_file, options);
  output::read_plan(simulation);
  print_facts(simulation);
  if (jacobian) {
    check_jacobian(simulation);
  }
  fmt::print("{} is valid.\n", case_file);
  return close_with_warnings(simulation.solution().warnings(), strict);
}

} // namespace thermovem::app
