#include "framework/assembly/fine_data.hpp"

#include "framework/assembly/patch_projection.hpp"
#include "framework/support/parallel.hpp"

#include <algorithm>
#include <numeric>

namespace thermovem {
namespace {

/// A patch is left alone if what its quadrature may miss is below this share of the largest patch.
constexpr double unimportant_share = 1e-4;
/// The error that is aimed at, as a share of the whole integral.
constexpr double wanted_share = 3e-5;
/// Rough pieces in a patch: enough to learn the size of the integral, and the most that are
/// allowed, which give a strip of a thousandth of a cell to four digits.
constexpr std::size_t first_rough_pieces = 64;
constexpr std::size_t most_rough_pieces = 20000;

} // namespace

bool may_be_narrow(const Expressions& e, Expression of) {
  return e.node(of).has_position && may_be_rough(e, of, [&](Expression part) {
           return e.node(part).has_position && e.node(part).stateless;
         });
}

std::vector<SeparateTerm> separate_in_space(Expressions& e, Expression of) {
  return separate(
      e, of, [&](Expression part) { return e.node(part).stateless; },
      [&](Expression part) { return !e.node(part).has_position; });
}

/// A uniform factor, such as a power that varies in time, and a shape in space.
class FineData::Term {
public:
  Term(const Discretisation& discretisation, SeparateTerm term, std::span<const Patch> patches,
       Fit fit)
      : factor(term.factor), discretisation_(discretisation), patches_(patches), fit_(fit),
        program_(discretisation.model().expressions(), {&term.function, 1}),
        encloser_(discretisation.model().expressions(), term.function),
        uniforms_(discretisation.model().expressions().variables({&term.function, 1})) {
    std::erase_if(uniforms_, [](Variable variable) { return !variable.is_uniform(); });
  }

  /// Brings the members below up to date.
  void update() {
    std::vector<double> values;
    for (const Variable variable : uniforms_) {
      values.push_back(discretisation_.model().uniform(variable));
    }
    if (made_for_ == values || patches_.empty()) {
      return;
    }
    projections.clear();
    contents_.clear();
    if (boxes_.empty()) {
      boxes_.resize(2 * patches_.size() - 1);
      make_boxes(0, 0, count());
    }
    screen(0, 0, count());
    project();
    made_for_ = values;
    if (uniforms_.empty()) {
      boxes_ = std::vector<Box>(); // The shape never changes.
    }
  }

  /// The integral of the shape's size.
  double content() {
    double sum = 0;
    for (const double own : contents()) {
      sum += own;
    }
    for (const auto& [patch, projection] : projections) {
      sum += projection.content - contents()[patch];
    }
    return sum;
  }

  Expression factor;
  std::vector<std::pair<int, PatchProjection>> projections;

private:
  struct Box {
    Whereabouts where;
    double largest_measure = 0;
  };

  [[nodiscard]] int count() const { return static_cast<int>(patches_.size()); }

  /// A tree over runs of patches, which lie near each other. A node's first half follows it.
  void make_boxes(int node, int first, int length) {
    if (length == 1) {
      const std::vector<double>& weights = patches_[first].rule->weights;
      boxes_[node] = {Whereabouts::of(discretisation_, patches_[first]),
                      std::reduce(weights.begin(), weights.end())};
      return;
    }
    const int half = length / 2;
    make_boxes(node + 1, first, half);
    make_boxes(node + 2 * half, first + half, length - half);
    boxes_[node] = boxes_[node + 1];
    boxes_[node].where.add(boxes_[node + 2 * half].where);
    boxes_[node].largest_measure =
        std::max(boxes_[node].largest_measure, boxes_[node + 2 * half].largest_measure);
  }

  /// Lists the rough patches of a run.
  void screen(int node, int first, int length) {
    // At order 2, three Gauss points have four digits of a bell whose exponent changes by 1/2.
    const Scrutiny scrutiny{0.25 * discretisation_.order()};
    const double doubt =
        boxes_[node].largest_measure *
        boxes_[node].where.enclose(encloser_, discretisation_.model(), scrutiny).rough;
    if (doubt == 0 || (!contents_.empty() && doubt <= unimportant_share * largest_content_)) {
      return;
    }
    if (length > 1) {
      screen(node + 1, first, length / 2);
      screen(node + length / 2 * 2, first + length / 2, length - length / 2);
    } else if (contents(); doubt > unimportant_share * largest_content_) {
      projections.emplace_back(first, PatchProjection());
    }
  }

  /// The integral of the shape's size on each patch, as its own points see it.
  const std::vector<double>& contents() {
    if (contents_.empty()) {
      ShapeSampler sampler(discretisation_, program_);
      largest_content_ = 0;
      for (const Patch& patch : patches_) {
        const double* values = sampler.at(patch);
        double sum = 0;
        for (int q = 0; q < patch.rule->size(); ++q) {
          sum += std::isfinite(values[q]) ? patch.rule->weights[q] * std::abs(values[q]) : 0;
        }
        largest_content_ = std::max(largest_content_, contents_.emplace_back(sum));
      }
    }
    return contents_;
  }

  void project() {
    const int rough = static_cast<int>(projections.size());
    const auto pass = [&](std::size_t most_pieces, double goal) {
      parallel_for(rough, discretisation_.threads(), [&](int index, int /*thread*/) {
        auto& [patch, projection] = projections[index];
        if (goal == 0 || projection.error > goal) {
          const FineRule rule(discretisation_, encloser_, patches_[patch], most_pieces, goal);
          projection =
              project_on_patch(discretisation_, program_, patches_[patch], rule, fit_ == Fit::sign);
        }
      });
    };
    if (rough > 0) {
      pass(first_rough_pieces, 0);
      pass(most_rough_pieces, wanted_share * content() / std::sqrt(rough) + 1e-300);
    }
  }

  const Discretisation& discretisation_;
  std::span<const Patch> patches_;
  Fit fit_;
  Program program_;
  Encloser encloser_;
  std::vector<Variable> uniforms_;
  std::optional<std::vector<double>> made_for_;
  std::vector<Box> boxes_;
  std::vector<double> contents_; ///< Empty until they are needed.
  double largest_content_ = 0;
};

FineData::FineData(const Discretisation& discretisation, Expression data,
                   std::span<const Patch> patches, Fit fit)
    : discretisation_(discretisation), patches_(patches) {
  Expressions& e = discretisation.model().expressions();
  std::vector<SeparateTerm> terms = separate(
      e, data, [&](Expression part) { return e.node(part).uniform; },
      [&](Expression part) { return !e.node(part).has_time; });
  if (fit == Fit::sign && terms.size() > 1) { // It is the sum that has a sign to keep.
    terms = {{e.constant(1), data}};
  }
  for (const SeparateTerm term : terms) {
    if (may_be_narrow(e, term.function)) {
      terms_.push_back(std::make_unique<Term>(discretisation, term, patches, fit));
    }
  }
}

FineData::~FineData() = default;

void FineData::for_each_change(
    const std::function<void(int, double, std::span<const double>)>& visit) {
  for (const std::unique_ptr<Term>& term : terms_) {
    term->update();
    if (term->projections.empty()) {
      continue;
    }
    const double factor = discretisation_.model().scope().uniform_value(term->factor);
    for (const auto& [patch, projection] : term->projections) {
      visit(patch, factor, projection.change);
    }
  }
}

FineData::Quality FineData::quality() {
  const Team& team = discretisation_.team();
  Quality quality;
  for (const std::unique_ptr<Term>& term : terms_) {
    team.together([&] { term->update(); });
    std::array<double, 3> sums{term->content(), 0, 0};
    double worst = 0;
    Position place;
    for (const auto& [patch, projection] : term->projections) {
      sums[1] += projection.missed;
      sums[2] += projection.error * projection.error;
      if (projection.missed + projection.error > worst) {
        worst = projection.missed + projection.error;
        place = discretisation_.geometry().origin(patches_[patch].cell) +
                discretisation_.shape(patches_[patch].cell).centre;
      }
    }
    team.sum(sums);
    std::array worst_of_all{worst};
    team.max(worst_of_all);
    if (worst < worst_of_all[0]) {
      place = {-INFINITY, -INFINITY, -INFINITY};
    }
    std::array shared{place.x, place.y, place.z};
    team.max(shared);
    const double content = std::max(sums[0], 1e-300);
    if (sums[1] / content > quality.missed || std::sqrt(sums[2]) / content > quality.error) {
      quality = {std::max(quality.missed, sums[1] / content),
                 std::max(quality.error, std::sqrt(sums[2]) / content),
                 {shared[0], shared[1], shared[2]}};
    }
  }
  return quality;
}

OwnPatches::OwnPatches(const Discretisation& discretisation, std::span<const Side> places,
                       int extra) {
  std::map<std::pair<const Shape*, int>, const Rule*> known;
  for (const auto [cell, side] : places) {
    if (discretisation.domain().owns[cell] == 0) {
      continue;
    }
    const Shape& shape = discretisation.shape(cell);
    const Rule*& rule = known[{&shape, side}];
    if (side == Rule::inside && extra == 0) {
      rule = &shape.rule;
    } else if (rule == nullptr) {
      discretisation.method().make_rule(shape.outline, side, extra, rules.emplace_back());
      rule = &rules.back();
    }
    patches.push_back({cell, rule});
  }
}

} // namespace thermovem
