#include "framework/formula/integral_table.hpp"

#include "framework/formula/enclosure.hpp"
#include "framework/formula/program.hpp"

#include <thermovem/error.hpp>

#include <algorithm>
#include <deque>
#include <iterator>
#include <mutex>
#include <numbers>
#include <utility>

namespace thermovem {
namespace {

constexpr int chebyshev_points = 2 * block_length;

/// The integral from `low` to a point up to `high`, as a Chebyshev series.
struct IntegralPiece {
  double low = 0, high = 0;
  std::array<double, chebyshev_points + 1> series{};
  double start = 0; ///< The whole integral at `low`.

  [[nodiscard]] double up_to(double argument) const {
    const double s = ((argument - low) - (high - argument)) / (high - low);
    double next = 0;
    double after = 0;
    for (int n = chebyshev_points; n > 0; --n) {
      after = std::exchange(next, series[n] + 2 * s * next - after);
    }
    return series[0] + s * next - after;
  }
};

/// Entry [n][i] is Chebyshev's polynomial n at point i.
const auto& chebyshev_values() {
  static const auto values = [] {
    std::array<std::array<double, chebyshev_points>, chebyshev_points> table{};
    for (int n = 0; n < chebyshev_points; ++n) {
      for (int i = 0; i < chebyshev_points; ++i) {
        table[n][i] = std::cos(std::numbers::pi * n * (i + 0.5) / chebyshev_points);
      }
    }
    return table;
  }();
  return values;
}

/// Cuts blocks into pieces, for one set of parameters.
class PieceFitter {
public:
  PieceFitter(const Program& program, const Encloser& encloser,
              const std::function<double(Variable)>& uniform)
      : program_(program), encloser_(encloser), uniform_(uniform),
        storage_(static_cast<std::size_t>(program.row_count()) * chebyshev_points) {
    program.prepare(rows(), uniform);
  }

  /// In increasing order.
  std::vector<IntegralPiece> block(double low, double high) {
    constexpr int first_pieces = 16;
    // Enough for some thousand rows of a table; it stops a function that is all noise.
    constexpr std::size_t most_pieces = 100000;
    std::deque<IntegralPiece> waiting;
    const double width = (high - low) / first_pieces;
    for (int i = 0; i < first_pieces; ++i) {
      waiting.push_back({low + i * width, low + (i + 1) * width});
    }
    std::vector<IntegralPiece> pieces;
    for (; !waiting.empty(); waiting.pop_front()) {
      IntegralPiece piece = waiting.front();
      if (fit(piece, high - low) || pieces.size() + waiting.size() >= most_pieces) {
        pieces.push_back(piece);
      } else {
        waiting.push_back({piece.low, 0.5 * (piece.low + piece.high)});
        waiting.push_back({waiting.back().high, piece.high});
      }
    }
    std::ranges::sort(pieces, {}, &IntegralPiece::low);
    return pieces;
  }

  /// Where the integral is zero. That is at 0, unless the function is so large on the way from
  /// there to room temperature, as 1 / T^2 is, that the integral would lose its digits.
  double anchor() {
    constexpr double warm = 256;
    constexpr double harmless_ratio = 1e3;
    const double usual = enclose(warm, warm).magnitude();
    return usual > 0 && enclose(0, warm).magnitude() > harmless_ratio * usual &&
                   enclose(0, 1).magnitude() > harmless_ratio * usual
               ? warm
               : 0;
  }

private:
  [[nodiscard]] Program::Registers rows() { return {storage_.data(), chebyshev_points}; }

  [[nodiscard]] Enclosure enclose(double low, double high) const {
    return encloser_.over(
        [&](Variable leaf) {
          return leaf.is_uniform() ? Enclosure{uniform_(leaf), uniform_(leaf)}
                                   : Enclosure{low, high};
        },
        {.calm_change = 3});
  }

  /// Returns whether the piece is good enough.
  bool fit(IntegralPiece& piece, double block_width) {
    constexpr double tolerance = 1e-14; // Of the function's size there times the block's width.
    constexpr double negligible = 1e-200;
    const double width = piece.high - piece.low;
    for (int i = 0; i < chebyshev_points; ++i) {
      rows()[program_.leaves()[0].row][i] = piece.low + width * (1 + chebyshev_values()[1][i]) / 2;
    }
    program_.run(rows(), chebyshev_points, true);
    const double* values = rows()[program_.output_rows()[0]];
    std::array<double, chebyshev_points + 2> series{};
    double size = 0;
    for (int i = 0; i < chebyshev_points; ++i) {
      const double value = std::isfinite(values[i]) ? values[i] : 0;
      size = std::max(size, std::abs(value));
      for (int n = 0; n < chebyshev_points; ++n) {
        series[n] += 2.0 / chebyshev_points * value * chebyshev_values()[n][i];
      }
    }
    for (int n = 1; n <= chebyshev_points; ++n) {
      piece.series[n] = width * (series[n - 1] - series[n + 1]) / (4 * n);
      piece.series[0] += n % 2 == 0 ? -piece.series[n] : piece.series[n];
    }
    const double error = std::abs(series[chebyshev_points - 1]) +
                         std::abs(series[chebyshev_points - 2]) +
                         enclose(piece.low, piece.high).rough;
    return error * width <= tolerance * size * block_width + negligible ||
           width <= tolerance * block_width;
  }

  const Program& program_;
  const Encloser& encloser_;
  const std::function<double(Variable)>& uniform_;
  std::vector<double> storage_;
};

class IntegralTable final : public ExternalFunction {
public:
  IntegralTable(const Expressions& expressions, Expression of, Variable by,
                std::vector<Variable> parameters, std::function<double(Variable)> uniform)
      : of_(of), by_(by), parameters_(std::move(parameters)), uniform_(std::move(uniform)),
        program_(expressions, {&of, 1}), encloser_(expressions, of) {}

  void evaluate(const double* const* inputs, int count, double* values) const override {
    const auto is_sane = [](double argument) { return std::abs(argument) < 1e30; };
    double low = INFINITY;
    double high = -low;
    for (int i = 0; i < count; ++i) {
      low = is_sane(inputs[0][i]) ? std::min(low, inputs[0][i]) : low;
      high = is_sane(inputs[0][i]) ? std::max(high, inputs[0][i]) : high;
    }
    const std::shared_ptr<const Pieces> pieces = covering(low, high);
    auto piece = pieces->begin();
    for (int i = 0; i < count; ++i) {
      const double argument = inputs[0][i];
      if (!is_sane(argument)) {
        values[i] = NAN;
        continue;
      }
      if (argument < piece->low || argument >= piece->high) {
        piece = std::ranges::upper_bound(*pieces, argument, {}, &IntegralPiece::high);
      }
      values[i] = piece->start + piece->up_to(argument);
    }
  }

  void differentiate(const double* const* /*inputs*/, int /*count*/, int /*by*/,
                     double* /*derivatives*/) const override {
    throw InputError("the integral of a formula cannot be differentiated by a parameter; give that "
                     "integral as a formula, such as an enthalpy instead of a capacity");
  }

  std::optional<Expression> derivative_formula(Expressions& expressions,
                                               std::span<const Expression> operands,
                                               int by) const override {
    return by == 0 ? std::optional(expressions.replace(of_, expressions.variable(by_), operands[0]))
                   : std::nullopt;
  }

private:
  using Pieces = std::vector<IntegralPiece>;

  static double block_end_above(double end) {
    return end >= 1 ? 2 * end : (end >= -1 ? end + 1 : end / 2);
  }

  std::shared_ptr<const Pieces> covering(double low, double high) const {
    const std::scoped_lock lock(mutex_);
    std::vector<double> values;
    std::ranges::transform(parameters_, std::back_inserter(values), uniform_);
    const bool is_current = pieces_ && values == made_for_;
    if (is_current && pieces_->front().low <= low && high < pieces_->back().high) {
      return pieces_;
    }
    PieceFitter fitter(program_, encloser_, uniform_);
    Pieces pieces = is_current ? *pieces_ : Pieces();
    while (pieces.empty() || high >= pieces.back().high) {
      const double from = pieces.empty() ? fitter.anchor() : pieces.back().high;
      for (IntegralPiece& piece : fitter.block(from, block_end_above(from))) {
        piece.start = pieces.empty() ? 0 : pieces.back().start + pieces.back().up_to(piece.low);
        pieces.push_back(piece);
      }
    }
    while (low < pieces.front().low) {
      Pieces below = fitter.block(-block_end_above(-pieces.front().low), pieces.front().low);
      double start = pieces.front().start;
      for (auto piece = below.rbegin(); piece != below.rend(); ++piece) {
        piece->start = start -= piece->up_to(piece->high);
      }
      pieces.insert(pieces.begin(), below.begin(), below.end());
    }
    made_for_ = values;
    return pieces_ = std::make_shared<const Pieces>(std::move(pieces));
  }

  Expression of_;
  Variable by_;
  std::vector<Variable> parameters_;
  std::function<double(Variable)> uniform_;
  Program program_;
  Encloser encloser_;

  mutable std::mutex mutex_;
  mutable std::vector<double> made_for_;
  mutable std::shared_ptr<const Pieces> pieces_; ///< Replaced whole, so readers need no lock.
};

} // namespace

Expression tabulated_integral(Expressions& expressions, Expression of, Variable by,
                              const std::function<double(Variable)>& uniform) {
  std::vector<Variable> parameters = expressions.variables({&of, 1});
  std::erase(parameters, by);
  // A second argument, which the table ignores, shows which parameters it depends on.
  std::array arguments{expressions.variable(by), expressions.constant(0)};
  for (const Variable parameter : parameters) {
    arguments[1] = expressions.add(arguments[1], expressions.variable(parameter));
  }
  return expressions.call(std::make_shared<IntegralTable>(expressions, of, by, parameters, uniform),
                          arguments);
}

} // namespace thermovem
