// Solves a steady case as the tables [accuracy] and [sensitivities] ask.
#pragma once

#include "simulation/accuracy/plan.hpp"

#include <thermovem/accuracy.hpp>

namespace thermovem {

/// Also reports the solution. With a tolerance, `current` becomes the last case that was solved,
/// even if it throws. The whole team calls it.
void solve_and_assess(std::unique_ptr<MeshedCase>& current, const AccuracyPlan& plan,
                      Accuracy& accuracy);

} // namespace thermovem
