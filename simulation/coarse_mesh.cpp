#include "simulation/coarse_mesh.hpp"

#include "framework/case/case_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace thermovem {
namespace {

/// The cells of each mesh are this many times as wide as those of the next. They then cost a tenth
/// or less, and still give a start that needs one factorisation.
constexpr double coarsening_ratio = 3;
/// With fewer node spacings along a side, the flow that is found is too rough to start from.
constexpr double fewest_spacings = 16;
/// A mesh with fewer nodes is solved in a fraction of a second anyway.
constexpr double fewest_nodes_to_coarsen = 1e4;
/// A mesh that keeps more than this share of the cells costs about what it saves.
constexpr double largest_share_of_cells = 0.25;
/// An iteration is much cheaper there, so it goes on until the error is mostly that of the mesh.
constexpr double coarse_mesh_tolerance = 1e-3;
/// A region that changes its size by more than this share makes another case of it.
constexpr double largest_change_of_region = 0.05;

struct CoarserMesh {
  Value table;
  std::string name; ///< For the log.
};

/// From the coarsest to the finest.
std::vector<CoarserMesh> coarser_meshes(const MeshedCase& fine) {
  const Value* given = fine.mesh_table().find("cells");
  if (given == nullptr || given->type != Value::Type::list ||
      fine.mesh().cell_count() * std::pow(fine.order(), fine.mesh().dimension()) <
          fewest_nodes_to_coarsen) {
    return {};
  }
  std::vector<CoarserMesh> meshes;
  for (Value counts = *given;;) {
    CoarserMesh coarser{fine.mesh_table(), ""};
    double share = 1;
    for (Value& count : counts.items) {
      const double now = fine.model().scope().number(count);
      count.type = Value::Type::number;
      count.number = std::min(
          now, std::ceil(std::max(now / coarsening_ratio, fewest_spacings / fine.order())));
      share *= count.number / now;
      coarser.name += fmt::format("{}{}", coarser.name.empty() ? "" : " x ", count.number);
    }
    if (!(share <= largest_share_of_cells)) {
      return meshes;
    }
    set_entry(coarser.table, counts);
    meshes.insert(meshes.begin(), std::move(coarser));
  }
}

/// A pressure is not carried from mesh to mesh, so no start is close for inputs that name it.
bool gains_from_a_start(MeshedCase& meshed) {
  const std::vector<int>& physics = meshed.controls().sweep_order;
  return meshed.controls().steady.coarse_start && meshed.problem().has_feedback() &&
         !inputs_name(meshed.model(), physics, multipliers_of(meshed.model(), physics));
}

double measure_of(const std::string& region, const MeshedCase& meshed) {
  double sum = 0;
  for (const int cell : meshed.mesh().regions().at(region)) {
    sum += meshed.problem().discretisation().geometry().measure(cell);
  }
  return sum;
}

/// A formula selects whole cells, so wider ones may draw a fin or a layer quite differently.
bool has_same_regions(const MeshedCase& coarse, const MeshedCase& fine) {
  return std::ranges::all_of(fine.mesh().regions(), [&](const auto& region) {
    const double given = measure_of(region.first, fine);
    return coarse.mesh().regions().contains(region.first) &&
           std::abs(measure_of(region.first, coarse) - given) <= largest_change_of_region * given;
  });
}

Start take_over(const std::optional<StoredState>& state, const MeshedCase& meshed) {
  if (!state) {
    return Start::first_guess;
  }
  const Monitor::Timer timer(meshed.monitor(), "transfer");
  restore_state(*state, meshed.problem(), {});
  return Start::coarser_mesh;
}

/// Returns nothing if it finds no solution, and the guess if the mesh is of no use.
std::optional<StoredState> solve_on(const CoarserMesh& mesh, const MeshedCase& fine,
                                    const std::optional<StoredState>& guess) {
  MeshedCase coarse(fine, mesh.table);
  fine.monitor().observer().phase("solve");
  if (!has_same_regions(coarse, fine)) {
    return guess;
  }
  SteadyPlan& plan = coarse.controls().steady;
  plan.attempt.tolerance = std::max(plan.attempt.tolerance, coarse_mesh_tolerance);
  plan.attempt.stage = mesh.name + " cells";
  try {
    solve_steady(coarse.problem(), plan, take_over(guess, coarse));
  } catch (const Interrupted&) {
    take_over(coarse.stored_state(), fine);
    throw;
  } catch (const NotConverged&) {
    return std::nullopt;
  }
  return coarse.stored_state();
}

Start climb(const std::vector<CoarserMesh>& meshes, MeshedCase& fine) {
  const int& factorisations = fine.monitor().summary().factorisations;
  const int before = factorisations;
  std::optional<StoredState> state;
  for (const CoarserMesh& mesh : meshes) {
    state = solve_on(mesh, fine, state);
    // If the factors of the first guess have served to the end, they will on any mesh. They are
    // often symmetric, and then take half the time and memory of those at a better start.
    if (state && factorisations - before <= std::ssize(fine.model().physics())) {
      return Start::first_guess;
    }
  }
  return take_over(state, fine);
}

} // namespace

Start guess_from_coarser_mesh(MeshedCase& fine) {
  Start start = Start::first_guess;
  try {
    start = gains_from_a_start(fine) ? climb(coarser_meshes(fine), fine) : start;
  } catch (const InputError&) {
    // What a coarser mesh cannot do, such as to follow the edge of a region, is no fault of the
    // case.
  }
  fine.monitor().forget_warnings();
  return start;
}

} // namespace thermovem
