#include "simulation/uncertainty/samples.hpp"

#include <algorithm>
#include <cctype>
#include <set>
#include <utility>

namespace thermovem::uncertainty {
namespace {

/// Its kind and its words up to the first number, which say what it is about.
std::string topic_of(const Warning& warning) {
  const std::string& text = warning.text;
  std::size_t end = 1;
  while (end < text.size() &&
         (std::isalpha(static_cast<unsigned char>(text[end])) != 0 || text[end - 1] != ' ')) {
    ++end;
  }
  return warning.kind + ":" + text.substr(0, end);
}

void take_warnings(Sample& sample, std::vector<RepeatedWarning>& all) {
  std::set<std::string> topics;
  for (const Warning& warning : std::exchange(sample.warnings, {})) {
    const std::string topic = topic_of(warning);
    if (!topics.insert(topic).second) {
      continue;
    }
    const auto known = std::ranges::find(
        all, topic, [](const RepeatedWarning& other) { return topic_of(other.first); });
    ++(known != all.end() ? *known : all.emplace_back(RepeatedWarning{warning, sample.inputs}))
          .count;
  }
}

} // namespace

void FieldSums::add(std::span<const float> fields, int polynomial_size) {
  sums.resize(fields.size());
  products.resize(fields.size() * (polynomial_size + 1) / 2);
  double* product = products.data();
  for (std::size_t first = 0; first < fields.size(); first += polynomial_size) {
    const float* polynomial = &fields[first];
    for (int i = 0; i < polynomial_size; ++i) {
      const double entry = polynomial[i];
      sums[first + i] += entry;
      for (int j = 0; j <= i; ++j) {
        *product++ += entry * polynomial[j];
      }
    }
  }
  ++count;
}

void Samples::add(const SparseGrid::Index& index, Sample sample) {
  take_warnings(sample, warnings);
  on_grid[index] = std::move(sample);
}

void Samples::add(int index, Sample sample) {
  take_warnings(sample, warnings);
  if (!sample.outputs.empty()) {
    sobol_fields.add(std::exchange(sample.fields, std::vector<float>()), polynomial_size);
  }
  sobol[index] = std::move(sample);
}

std::vector<const Sample*> Samples::all() const {
  std::vector<const Sample*> list;
  for (const auto& entry : on_grid) {
    list.push_back(&entry.second);
  }
  for (const auto& entry : sobol) {
    list.push_back(&entry.second);
  }
  return list;
}

int Samples::failed() const {
  return static_cast<int>(
      std::ranges::count_if(all(), [](const Sample* sample) { return sample->outputs.empty(); }));
}

} // namespace thermovem::uncertainty
