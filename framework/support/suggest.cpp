#include "framework/support/suggest.hpp"

#include <algorithm>
#include <cctype>
#include <numeric>

namespace thermovem {
namespace {

/// Insertions, deletions and changes of a letter; capitals do not count.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t change = diagonal + (lower(letter) == lower(b[j - 1]) ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({change, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

} // namespace

std::string suggest(std::string_view wrong, const std::vector<std::string>& valid,
                    std::string_view what) {
  if (valid.empty()) {
    return "there are no " + std::string(what);
  }
  constexpr std::size_t longest_compared = 100;
  constexpr std::size_t most_listed = 40;
  wrong = wrong.substr(0, longest_compared);
  const auto distance = [&](const std::string& name) { return edit_distance(wrong, name); };
  const std::string& nearest = *std::ranges::min_element(valid, {}, distance);
  const bool close = 2 * distance(nearest) <= std::max(wrong.size(), nearest.size());
  std::string text = close ? "did you mean '" + nearest + "'? Valid " : "valid ";
  text.append(what).append(": ");
  for (std::size_t i = 0; i < std::min(valid.size(), most_listed); ++i) {
    text.append(i > 0 ? ", " : "").append(valid[i]);
  }
  return valid.size() > most_listed ? text + ", ..." : text;
}

} // namespace thermovem
