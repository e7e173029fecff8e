#include "simulation/accuracy/rounds.hpp"

#include "framework/refine/refine.hpp"

#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>

namespace thermovem {
namespace {

/// Twice as many as take a cell down to the smallest size.
constexpr int most_rounds = 60;
/// A case that has no steady solution fails on every mesh, so only small ones are tried.
constexpr int most_blind_splits = 3;
constexpr std::int64_t most_blind_unknowns = 60000;

/// Each cell's part in all the errors, each of which is measured by what is allowed.
std::vector<CellError> combined_errors(std::span<const Course> courses,
                                       std::span<const double> allowed) {
  std::vector<CellError> combined(courses[0].last().cells.size());
  double worst = 0;
  double total = 0;
  for (std::size_t i = 0; i < courses.size(); ++i) {
    const double excess = courses[i].error() / allowed[i];
    if (!(excess > 1)) {
      continue;
    }
    worst = std::max(worst, excess);
    for (std::size_t cell = 0; cell < combined.size(); ++cell) {
      const CellError& own = courses[i].last().cells[cell];
      const double size = excess * own.size / courses[i].last().error();
      combined[cell].decay = size >= combined[cell].size ? own.decay : combined[cell].decay;
      combined[cell].size += size;
      total += size;
    }
  }
  for (CellError& error : combined) {
    error.size *= worst / total;
  }
  return combined;
}

/// For the log of its iterations.
void name_stage(MeshedCase& round) {
  round.controls().steady.attempt.stage =
      std::to_string(round.mesh().cell_count()) + " cells, order " + std::to_string(round.order());
}

} // namespace

Rounds::Rounds(MeshedCase& first, std::int64_t max_unknowns)
    : first_(first), max_unknowns_(max_unknowns), levels_(first.mesh().cell_count()) {}

bool Rounds::attempt(const std::function<void()>& work) {
  const auto note = [&](Obstacle obstacle, const std::exception& error) {
    obstacle_ = obstacle;
    failure_ = error.what();
    return false;
  };
  try {
    work();
  } catch (const NotConverged& error) {
    return note(Obstacle::no_solution, error);
  } catch (const InputError& error) { // A cell too thin for the order, or a law out of its range.
    return note(Obstacle::no_solution, error);
  } catch (const SystemError& error) {
    return note(Obstacle::memory, error);
  } catch (const std::bad_alloc&) {
    return note(Obstacle::memory, SystemError("the memory ran out"));
  }
  return true;
}

void Rounds::estimate(MeshedCase& solved) {
  std::vector<Estimate> estimates = estimate_errors(solved);
  courses_.resize(estimates.size());
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    courses_[i].add(std::move(estimates[i]));
  }
  ++count_;
}

bool Rounds::start() {
  current().quantities().require_finite(current().quantities().evaluate(current().snapshot()));
  return attempt([&] { estimate(current()); });
}

bool Rounds::may_split_blindly(const MeshedCase& coarse) {
  const int children = 1 << coarse.mesh().dimension();
  if (obstacle_ != Obstacle::no_solution || blind_splits_ == most_blind_splits ||
      children * coarse.unknowns() > std::min(most_blind_unknowns, max_unknowns_)) {
    return false;
  }
  ++blind_splits_;
  obstacle_ = Obstacle::none;
  coarse.monitor().observer().notice("the mesh may be too coarse, so every cell is split: " +
                                     failure_);
  return true;
}

bool Rounds::start_from_nothing() {
  std::unique_ptr<MeshedCase> trial;
  for (bool is_solved = false;;) {
    MeshedCase& tried = trial ? *trial : first_;
    try {
      tried.find_steady_state();
      later_ = std::move(trial);
      is_solved = true;
      if (start() || obstacle_ == Obstacle::memory) {
        return !courses_.empty();
      }
    } catch (const NotConverged& error) {
      obstacle_ = Obstacle::no_solution;
      failure_ = error.what();
    }
    if (!may_split_blindly(tried)) {
      if (!is_solved) {
        throw NotConverged(failure_ + (blind_splits_ == 0 ? "" : " (also with every cell split)"));
      }
      return false;
    }
    const std::vector<char> all(tried.mesh().cell_count(), 1);
    trial = std::make_unique<MeshedCase>(tried, refine(tried.mesh(), all).mesh, tried.order());
    name_stage(*trial);
    levels_.assign(trial->mesh().cell_count(), 0);
  }
}

std::unique_ptr<MeshedCase> Rounds::make_next(NextStep step, std::vector<int>& levels) {
  const AnyMesh& mesh = current().mesh();
  // A smaller step than this is not worth a round.
  constexpr double least_growth = 1.15;
  bool is_cut_down = false;
  while (!step.cells.empty() || step.order > current().order()) {
    std::vector<char> marked(mesh.cell_count());
    for (const int cell : step.cells) {
      marked[cell] = 1;
    }
    balance(mesh, levels_, marked);
    auto [fine, parents] = refine(mesh, marked);
    // The unknowns grow as the cells do, and about as the order to the power of the dimension.
    const double growth = std::pow(1.0 * step.order / current().order(), mesh.dimension() - 0.5) *
                          fine.cell_count() / mesh.cell_count();
    if (growth == 1 || (is_cut_down && growth < least_growth)) {
      obstacle_ = is_cut_down ? Obstacle::unknowns : Obstacle::smallest_cells;
      return nullptr;
    }
    if (growth * current().unknowns() <= 1.2 * max_unknowns_) {
      auto next = std::make_unique<MeshedCase>(current(), std::move(fine), step.order);
      if (next->unknowns() <= max_unknowns_) {
        name_stage(*next);
        for (const int parent : parents) {
          levels.push_back(levels_[parent] + marked[parent]);
        }
        return next;
      }
    }
    is_cut_down = true;
    if (step.order > current().order() + (step.cells.empty() ? 0 : 1)) {
      --step.order;
    } else {
      step.cells.resize(step.cells.size() * 2 / 3);
    }
  }
  obstacle_ = is_cut_down ? Obstacle::unknowns : Obstacle::smallest_cells;
  return nullptr;
}

bool Rounds::advance(std::span<const double> allowed, int largest_order) {
  if (count_ >= most_rounds) {
    obstacle_ = Obstacle::rounds;
    return false;
  }
  std::vector<CellError> errors = combined_errors(courses_, allowed);
  const std::vector<char> too_small = too_small_to_split(current().mesh());
  std::array<double, 2> sums{}; // Of the cells that can be split, and of those that cannot.
  for (std::size_t cell = 0; cell < errors.size(); ++cell) {
    sums[too_small[cell] != 0 ? 1 : 0] += errors[cell].size;
    errors[cell].size *= too_small[cell] != 0 ? 0 : 1;
  }
  if (sums[1] > sums[0]) {
    obstacle_ = Obstacle::smallest_cells;
    return false;
  }
  NextStep step =
      choose_next_step(errors, current().mesh().dimension(), current().order(), largest_order);
  bool has_advanced = false;
  const auto take_step = [&] {
    std::vector<int> levels;
    if (std::unique_ptr<MeshedCase> next = make_next(step, levels)) {
      next->start_from(current().stored_state());
      next->find_steady_state();
      estimate(*next);
      later_ = std::move(next);
      levels_ = std::move(levels);
      has_advanced = true;
    }
  };
  while (!attempt(take_step) && step.cells.size() < levels_.size() &&
         may_split_blindly(current())) {
    step = {current().order(), std::vector<int>(levels_.size())};
    std::iota(step.cells.begin(), step.cells.end(), 0);
  }
  return has_advanced;
}

} // namespace thermovem
