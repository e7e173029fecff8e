#include "framework/assembly/sampler.hpp"

#include "framework/support/parallel.hpp"

#include <algorithm>
#include <numeric>

namespace thermovem {

/// Collects patches until its rows are full, then runs the program on them all.
class Sampler::Worker {
public:
  /// Is given the values of one formula for the next `count` points, with their weights.
  using Sink =
      std::function<void(int formula, const double* values, const double* weights, int count)>;

  Worker(const Sampler& sampler, const State& state, std::span<const double> variation, Sink sink)
      : sampler_(sampler), state_(state), variation_(variation), sink_(std::move(sink)),
        reader_(sampler.discretisation_, sampler.program_.leaves()) {
    reserve(usual_points);
  }

  void tabulate(int cell, Rule& rule) const {
    if (reader_.reads_fields()) {
      const Discretisation& discretisation = sampler_.discretisation_;
      discretisation.method().tabulate(discretisation.shape(cell), sampler_.derivatives_, rule);
    }
  }

  void add(const Patch& patch) {
    if (count_ + patch.rule->size() > storage_.columns) {
      flush();
      reserve(patch.rule->size());
    }
    local_.start(state_, variation_);
    reader_.read(patch, local_, rows(), count_);
    std::ranges::copy(patch.rule->weights, weights() + count_);
    count_ += patch.rule->size();
  }

  void flush() {
    const Program& program = sampler_.program_;
    program.run(rows(), count_, sampler_.ranges_ == Ranges::give_nan);
    for (int formula = 0; formula < std::ssize(program.output_rows()); ++formula) {
      sink_(formula, rows()[program.output_rows()[formula]], weights(), count_);
    }
    count_ = 0;
  }

private:
  static constexpr int usual_points = 136;

  [[nodiscard]] Program::Registers rows() const { return {storage_.data, storage_.stride}; }
  [[nodiscard]] double* weights() const { return storage_[storage_.rows - 1]; }

  void reserve(int points) {
    if (points > storage_.columns) {
      storage_.reset(sampler_.program_.row_count() + 1, (points + 7) / 8 * 8);
      sampler_.program_.prepare(rows(), [&](Variable variable) {
        return sampler_.discretisation_.uniform(variable, state_);
      });
    }
  }

  const Sampler& sampler_;
  const State& state_;
  std::span<const double> variation_;
  Sink sink_;
  FieldReader reader_;
  LocalState local_{sampler_.discretisation_};
  Matrix storage_;
  int count_ = 0;
};

Sampler::Sampler(const Discretisation& discretisation, std::span<const Expression> formulas,
                 Ranges ranges)
    : discretisation_(discretisation), program_(discretisation.model().expressions(), formulas),
      ranges_(ranges) {
  for (const Program::Leaf& leaf : program_.leaves()) {
    if (leaf.variable.is_state()) {
      const Slot checked(discretisation, leaf.variable);
      derivatives_ = derivatives_ || discretisation.needs_derivatives(leaf.variable);
      reads_derived_field_ = reads_derived_field_ ||
                             discretisation.field(checked.field()).role == Field::Role::derived;
    }
  }
}

void make_rule_of_points(const Discretisation& discretisation, std::span<const Location> points,
                         Rule& rule) {
  constexpr int longest_patch = 128;
  const Geometry& geometry = discretisation.geometry();
  const int cell = points[0].cell;
  rule.side = points[0].side;
  rule.points.clear();
  rule.parameters.clear();
  rule.normals.clear();
  for (const Location& point : points) {
    if (point.cell != cell || point.side != rule.side || rule.size() == longest_patch) {
      return;
    }
    rule.points.push_back(point.position - geometry.origin(cell));
    if (rule.on_facets() && geometry.dimension() == 3) {
      rule.normals.push_back(discretisation.shape(cell).outline.solid->faces[rule.side].normal);
    } else if (rule.on_facets()) {
      const Path path = geometry.path({cell, rule.side});
      rule.parameters.push_back(path.parameter_of(point.position.in_plane()));
      rule.normals.emplace_back(path.normal(rule.parameters.back()));
    }
  }
}

PointValues Sampler::at(const State& state, std::span<const Location> points,
                        std::span<const double> variation) const {
  constexpr int chunk = 4096;

  const int count = static_cast<int>(points.size());
  PointValues values(program_.output_rows().size(), std::vector<double>(count));
  parallel_for((count + chunk - 1) / chunk, discretisation_.threads(), [&](int index, int) {
    std::vector<int> written(values.size(), index * chunk);
    Worker worker(*this, state, variation,
                  [&](int formula, const double* row, const double*, int n) {
                    std::copy_n(row, n, values[formula].begin() + written[formula]);
                    written[formula] += n;
                  });
    Rule rule;
    const int end = std::min(count, (index + 1) * chunk);
    for (int i = index * chunk; i < end; i += rule.size()) {
      make_rule_of_points(discretisation_, points.subspan(i, end - i), rule);
      worker.tabulate(points[i].cell, rule);
      worker.add({points[i].cell, &rule});
    }
    worker.flush();
  });
  return values;
}

PointValues Sampler::anywhere(const State& state, std::span<const Location> points) const {
  std::vector<Location> own;
  std::vector<std::size_t> places;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (discretisation_.domain().owns[points[i].cell] != 0) {
      own.push_back(points[i]);
      places.push_back(i);
    }
  }
  PointValues values;
  discretisation_.team().together([&] { values = at(state, own); });
  for (std::vector<double>& row : values) {
    std::vector<double> whole(points.size());
    for (std::size_t i = 0; i < places.size(); ++i) {
      whole[places[i]] = row[i];
    }
    discretisation_.team().sum(whole);
    row = std::move(whole);
  }
  return values;
}

std::vector<double> Sampler::integrate(const State& state, std::span<const char> mask,
                                       int extra) const {
  const int chunk = discretisation_.dimension() == 2 ? 512 : 32;
  const std::vector<int>& cells = discretisation_.domain().own_cells;
  const int count = static_cast<int>(cells.size());
  Matrix sums((count + chunk - 1) / chunk, static_cast<int>(program_.output_rows().size()));
  const auto integrate_chunk = [&](int index, int) {
    Worker worker(*this, state, {},
                  [&](int formula, const double* row, const double* weights, int n) {
                    sums[index][formula] += std::transform_reduce(row, row + n, weights, 0.0);
                  });
    Rule rule;
    const Shape* tabulated = nullptr;
    for (int i = index * chunk; i < std::min(count, (index + 1) * chunk); ++i) {
      if (mask[cells[i]] == 0) {
        continue;
      }
      const Shape& shape = discretisation_.shape(cells[i]);
      if (extra == 0 && !derivatives_) {
        worker.add({cells[i], &shape.rule});
        continue;
      }
      if (&shape != tabulated) {
        discretisation_.method().make_rule(shape.outline, Rule::inside, extra, rule);
        worker.tabulate(cells[i], rule);
        tabulated = &shape;
      }
      worker.add({cells[i], &rule});
    }
    worker.flush();
  };
  discretisation_.team().together(
      [&] { parallel_for(sums.rows, discretisation_.threads(), integrate_chunk); });
  std::vector<double> totals(sums.columns);
  for (int index = 0; index < sums.rows; ++index) {
    add(1, sums.row_range(index, 1), {totals.data(), 1, sums.columns, 0});
  }
  discretisation_.team().sum(totals);
  return totals;
}

} // namespace thermovem
