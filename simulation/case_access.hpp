// What the command's output code may see of a simulation beyond the public interface.
#pragma once

#include "framework/kernel/loader/loader.hpp"

#include <thermovem/simulation.hpp>

namespace thermovem {

/// The case as read, with its overrides. Its tables `output` and `profiles` are not checked yet.
const Value& case_table(const Simulation& simulation);
Loader& loader_of(const Simulation& simulation);
/// Evaluates formulas of the case's parameters.
Settings::Evaluator evaluator_of(const Simulation& simulation);
/// Refuses a formula that the solution could not evaluate.
void check_formula(const Simulation& simulation, const Value& formula, bool on_edges);
/// The edges that a boundary's name, or a list of them, selects.
std::vector<int> edges_named(const Simulation& simulation, const Value& names);

/// The name of the state file in a results folder.
inline constexpr const char* state_file_name = "state.tvs";

} // namespace thermovem
