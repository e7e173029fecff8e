// What the data of a model do in time: when they switch, and how long a step may be without
// passing over a pulse.
#pragma once

#include "framework/formula/switches.hpp"
#include "solvers/equations.hpp"

namespace thermovem {

class Timetable {
public:
  /// For a run from 0 to `end`, with the model's present parameters.
  Timetable(const Setup& setup, double end);

  /// Times that differ by less than this are the same but for round-off.
  [[nodiscard]] double blur(double time) const;
  /// The first switch after a time, or infinity. The times must not decrease from call to call.
  double next_switch(double time);
  /// The same for any time, but slower.
  [[nodiscard]] double first_switch_after(double time) const;
  /// The time itself or, if the data switch there, one just before it.
  [[nodiscard]] double just_before(double time) const;

  struct Break {
    bool in_rates = false;  ///< The fields' rates jump.
    bool in_values = false; ///< So do their prescribed values.
  };
  [[nodiscard]] Break break_at(double time) const;

  /// Whether data may do something between two times that the stages of a step would not see, by
  /// more than a share of their range in the run. No switch may lie between.
  [[nodiscard]] bool hides_pulse(double from, double to, double share) const;
  /// Whether some data grow by this factor between two times, and are still below a share of their
  /// range, as on the front of a bell.
  [[nodiscard]] bool stirs(double from, double to, double growth, double share) const;

private:
  struct Watched {
    Switch flip;
    bool is_prescribed;
    double next = -1;
  };
  struct Signal {
    Encloser encloser;
    bool is_uniform;
    double range = 0;
  };

  void add_signals(std::span<const Expression> formulas);
  [[nodiscard]] Enclosure enclose(const Signal& signal, double from, double to) const;
  [[nodiscard]] double range_of(const Signal& signal) const;

  Model& model_;
  double end_;
  std::array<Enclosure, 3> box_; ///< Round the mesh.
  std::vector<Watched> switches_;
  std::vector<Signal> signals_;
};

} // namespace thermovem
