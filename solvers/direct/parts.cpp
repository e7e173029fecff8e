// Each part of the matrix is eliminated on a thread of its own. That leaves a small system on the
// interface, which is made of the unknowns between the parts.
#include "dissection.hpp"
#include "factorisations.hpp"

#include <thermovem/parallel.hpp>

#include <algorithm>
#include <atomic>
#include <utility>

namespace thermovem::suitesparse {
namespace {

using Unknowns = std::vector<std::int64_t>;

std::span<const std::int64_t> columns_of(const SparseMatrix& matrix, std::int64_t row) {
  return {matrix.columns.data() + matrix.row_start[row],
          matrix.columns.data() + matrix.row_start[row + 1]};
}

/// The place of an unknown in a sorted list, or -1.
std::int64_t place_in(const Unknowns& list, std::int64_t unknown) {
  const auto found = std::ranges::lower_bound(list, unknown);
  return found != list.end() && *found == unknown ? found - list.begin() : -1;
}

struct Part {
  Range inner;
  Unknowns border; ///< Those of the interface that it is coupled to.
  Unknowns places; ///< Of the border in the interface.
  std::unique_ptr<Elimination> factors;
  std::vector<double> update; ///< -A_bi A_ii^-1 A_ib, by rows.
  std::vector<double> vector; ///< Its inner unknowns, then the border's.

  void find_border(const SparseMatrix& matrix, const Unknowns& interface) {
    for (std::int64_t place = 0; place < std::ssize(interface); ++place) {
      const std::span<const std::int64_t> columns = columns_of(matrix, interface[place]);
      const auto column = std::ranges::lower_bound(columns, inner.first);
      if (column != columns.end() && inner.holds(*column)) {
        border.push_back(interface[place]);
        places.push_back(place);
      }
    }
    vector.resize(inner.size() + border.size());
  }

  [[nodiscard]] SparseMatrix submatrix(const SparseMatrix& matrix) const {
    std::size_t most = matrix.row_start[inner.end] - matrix.row_start[inner.first];
    for (const std::int64_t row : border) {
      most += columns_of(matrix, row).size();
    }
    SparseMatrix own;
    own.columns.reserve(most);
    own.values.reserve(most);
    for (std::int64_t k = 0; k < std::ssize(vector); ++k) {
      const std::int64_t row = k < inner.size() ? inner.first + k : border[k - inner.size()];
      for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
        const std::int64_t column = matrix.columns[i];
        if (inner.holds(column)) {
          own.columns.push_back(column - inner.first);
          own.values.push_back(matrix.values[i]);
        } else if (const std::int64_t place = place_in(border, column); place >= 0) {
          own.columns.push_back(inner.size() + place);
          own.values.push_back(matrix.values[i]);
        }
      }
      own.row_start.push_back(std::ssize(own.columns));
    }
    return own;
  }

  bool factorise(const SparseMatrix& matrix) {
    const SparseMatrix own = submatrix(matrix);
    if (!factors->factorise(own)) {
      return false;
    }
    update = border.empty() ? std::vector<double>() : factors->complement();
    if (update.size() != border.size() * border.size()) {
      return false;
    }
    for (std::int64_t row = inner.size(); row < own.size(); ++row) {
      for (std::int64_t i = own.row_start[row]; i < own.row_start[row + 1]; ++i) {
        if (const std::int64_t column = own.columns[i] - inner.size(); column >= 0) {
          update[(row - inner.size()) * border.size() + column] -= own.values[i];
        }
      }
    }
    return true;
  }
};

class Parts final : public Factors {
public:
  Parts(Method& method, int threads) : method_(&method), threads_(threads) {}

  bool factorise(const SparseMatrix& matrix) override {
    if (parts_.empty()) {
      divide(matrix);
    }
    std::vector<char> regular(parts_.size());
    parallel_for(static_cast<int>(parts_.size()), threads_, [&](int part, int /*thread*/) {
      regular[part] = static_cast<char>(parts_[part].factorise(matrix));
    });
    if (std::ranges::count(regular, 0) > 0) {
      return false;
    }
    const SparseMatrix system = interface_system(matrix);
    for (Part& part : parts_) {
      part.update = std::vector<double>();
    }
    return interface_factors_->factorise(system);
  }

  bool round() override {
    std::atomic<bool> any = false;
    for_each_part([&](Part& part) {
      if (part.factors->round()) {
        any = true;
      }
    });
    return any;
  }

  void solve(std::span<double> vector) override {
    for_each_part([&](Part& part) {
      const std::span own = vector.subspan(part.inner.first, part.inner.size());
      std::fill(std::ranges::copy(own, part.vector.begin()).out, part.vector.end(), 0);
      part.factors->forward(part.vector);
    });
    std::vector<double> between(interface_.size());
    std::ranges::transform(interface_, between.begin(), [&](auto i) { return vector[i]; });
    for (const Part& part : parts_) {
      for (std::size_t i = 0; i < part.places.size(); ++i) {
        between[part.places[i]] += part.vector[part.inner.size() + i];
      }
    }
    interface_factors_->solve(between);
    for (std::size_t i = 0; i < between.size(); ++i) {
      vector[interface_[i]] = between[i];
    }
    for_each_part([&](Part& part) {
      std::ranges::transform(part.places, part.vector.begin() + part.inner.size(),
                             [&](auto place) { return between[place]; });
      part.factors->backward(part.vector);
      std::copy_n(part.vector.begin(), part.inner.size(), vector.begin() + part.inner.first);
    });
  }

private:
  template <class Work> void for_each_part(Work work) {
    parallel_for(static_cast<int>(parts_.size()), threads_,
                 [&](int part, int /*thread*/) { work(parts_[part]); });
  }

  void divide(const SparseMatrix& matrix) {
    std::int64_t next = 0;
    const auto add_to_interface = [&](std::int64_t end) {
      for (; next < end; ++next) {
        interface_.push_back(next);
      }
    };
    for (const Range range : independent_ranges(matrix, threads_)) {
      parts_.emplace_back().inner = range;
      add_to_interface(range.first);
      next = range.end;
    }
    add_to_interface(matrix.size());
    for (Part& part : parts_) {
      part.find_border(matrix, interface_);
      part.factors = method_(std::ssize(part.border));
    }
    interface_factors_ = method_(0);
  }

  /// The matrix's own entries on the interface, and the updates of all parts.
  [[nodiscard]] SparseMatrix interface_system(const SparseMatrix& matrix) const {
    SparseMatrix system;
    std::vector<double> sums(interface_.size());
    std::vector<char> is_used(interface_.size());
    const auto add = [&](std::int64_t column, double value) {
      sums[column] += value;
      is_used[column] = 1;
    };
    for (const std::int64_t row : interface_) {
      for (std::int64_t i = matrix.row_start[row]; i < matrix.row_start[row + 1]; ++i) {
        if (const std::int64_t column = place_in(interface_, matrix.columns[i]); column >= 0) {
          add(column, matrix.values[i]);
        }
      }
      for (const Part& part : parts_) {
        const std::int64_t place = place_in(part.border, row);
        for (std::size_t j = 0; place >= 0 && j < part.border.size(); ++j) {
          add(part.places[j], part.update[place * part.border.size() + j]);
        }
      }
      for (std::int64_t column = 0; column < std::ssize(sums); ++column) {
        if (std::exchange(is_used[column], 0) != 0) {
          system.columns.push_back(column);
          system.values.push_back(std::exchange(sums[column], 0));
        }
      }
      system.row_start.push_back(std::ssize(system.columns));
    }
    return system;
  }

  Method* method_;
  int threads_;
  std::vector<Part> parts_;
  Unknowns interface_;
  std::unique_ptr<Factorisation> interface_factors_;
};

} // namespace

std::unique_ptr<Factors> make_parts(Method& method, int threads) {
  return std::make_unique<Parts>(method, threads);
}

} // namespace thermovem::suitesparse
