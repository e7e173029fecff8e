#include "simulation/uncertainty/samples_file.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>
#include <zlib.h>

#include <algorithm>
#include <bit>
#include <cstdint>

#include <string_view>
#include <utility>

namespace thermovem::uncertainty {
namespace {

using Stored = nlohmann::json;

constexpr std::string_view samples_heading = "thermovem samples ";
constexpr int samples_version = 1;
static_assert(std::endian::native == std::endian::little, "arrays are stored as they are");

std::string first_line(std::string_view contents) {
  const auto* bytes = reinterpret_cast<const unsigned char*>(contents.data());
  return fmt::format("{}{} {:08x}", samples_heading, samples_version,
                     crc32_z(0, bytes, contents.size()));
}

template <class Number> Stored packed(const std::vector<Number>& numbers) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(numbers.data());
  return Stored::binary({bytes, bytes + numbers.size() * sizeof(Number)});
}

template <class Number> void unpack(const Stored& stored, std::vector<Number>& numbers) {
  const std::vector<std::uint8_t>& bytes = stored.get_binary();
  numbers.resize(bytes.size() / sizeof(Number));
  std::copy_n(bytes.begin(), numbers.size() * sizeof(Number),
              reinterpret_cast<std::uint8_t*>(numbers.data()));
}

Stored stored_sample(const Sample& sample, Stored place) {
  return {{"at", std::move(place)},
          {"inputs", packed(sample.inputs)},
          {"outputs", packed(sample.outputs)},
          {"failure", sample.failure},
          {"fields", packed(sample.fields)}};
}

Sample restored_sample(const Stored& stored) {
  Sample sample;
  unpack(stored.at("inputs"), sample.inputs);
  unpack(stored.at("outputs"), sample.outputs);
  unpack(stored.at("fields"), sample.fields);
  stored.at("failure").get_to(sample.failure);
  return sample;
}

Samples restored_samples(const Stored& stored) {
  Samples samples;
  stored.at("subject").get_to(samples.subject);
  stored.at("polynomial_size").get_to(samples.polynomial_size);
  samples.centre = restored_sample(stored.at("centre"));
  unpack(stored.at("noise"), samples.noise);
  for (const Stored& gradient : stored.at("gradients")) {
    unpack(gradient, samples.gradients.emplace_back());
  }
  for (const Stored& sample : stored.at("on_grid")) {
    samples.on_grid[sample.at("at").get<SparseGrid::Index>()] = restored_sample(sample);
  }
  for (const Stored& sample : stored.at("sobol")) {
    samples.sobol[sample.at("at").get<int>()] = restored_sample(sample);
  }
  stored.at("field_count").get_to(samples.sobol_fields.count);
  unpack(stored.at("field_sums"), samples.sobol_fields.sums);
  unpack(stored.at("field_products"), samples.sobol_fields.products);
  for (const Stored& of : stored.at("warnings")) {
    RepeatedWarning& warning = samples.warnings.emplace_back();
    of.at("kind").get_to(warning.first.kind);
    of.at("text").get_to(warning.first.text);
    of.at("count").get_to(warning.count);
    unpack(of.at("inputs"), warning.inputs);
  }
  return samples;
}

bool has_sizes(const Samples& samples, const SampleSizes& sizes) {
  const auto fits = [&](const Sample& sample, std::size_t fields) {
    return sample.inputs.size() == sizes.inputs &&
           (!sample.failure.empty()
                ? sample.outputs.empty()
                : sample.outputs.size() == sizes.outputs && sample.fields.size() == fields);
  };
  const FieldSums& sums = samples.sobol_fields;
  const std::size_t summed = sums.count > 0 ? sizes.fields : 0;
  const auto is_good = [](const auto& entry) { return entry.second.failure.empty(); };
  return samples.centre.failure.empty() && fits(samples.centre, sizes.fields) &&
         samples.noise.size() == sizes.outputs &&
         (samples.gradients.empty() || samples.gradients.size() == sizes.quantities) &&
         std::ranges::all_of(samples.gradients,
                             [&](const auto& of) { return of.size() <= sizes.variables; }) &&
         std::ranges::all_of(samples.on_grid,
                             [&](const auto& entry) { return fits(entry.second, sizes.fields); }) &&
         std::ranges::all_of(samples.sobol,
                             [&](const auto& entry) { return fits(entry.second, 0); }) &&
         std::ranges::all_of(samples.warnings,
                             [&](const auto& of) { return of.inputs.size() == sizes.inputs; }) &&
         sums.count == std::ranges::count_if(samples.sobol, is_good) &&
         sums.sums.size() == summed &&
         sums.products.size() == summed * (samples.polynomial_size + 1) / 2;
}

} // namespace

std::string encode_samples(const Samples& samples) {
  Stored stored{{"subject", samples.subject},
                {"polynomial_size", samples.polynomial_size},
                {"centre", stored_sample(samples.centre, nullptr)},
                {"noise", packed(samples.noise)},
                {"field_count", samples.sobol_fields.count},
                {"field_sums", packed(samples.sobol_fields.sums)},
                {"field_products", packed(samples.sobol_fields.products)}};
  for (const char* list : {"gradients", "on_grid", "sobol", "warnings"}) {
    stored[list] = Stored::array();
  }
  for (const std::vector<double>& gradient : samples.gradients) {
    stored["gradients"].push_back(packed(gradient));
  }
  for (const auto& [index, sample] : samples.on_grid) {
    stored["on_grid"].push_back(stored_sample(sample, index));
  }
  for (const auto& [index, sample] : samples.sobol) {
    stored["sobol"].push_back(stored_sample(sample, index));
  }
  for (const RepeatedWarning& warning : samples.warnings) {
    stored["warnings"].push_back({{"kind", warning.first.kind},
                                  {"text", warning.first.text},
                                  {"count", warning.count},
                                  {"inputs", packed(warning.inputs)}});
  }
  std::string contents;
  Stored::to_cbor(stored, contents);
  return contents.insert(0, first_line(contents) + "\n");
}

Samples decode_samples(const std::string& bytes, const std::string& origin) {
  const std::size_t end = bytes.find('\n');
  if (!bytes.starts_with(samples_heading) || end == std::string::npos) {
    throw InputError(origin + ": is not a file of thermovem's samples");
  }
  if (!bytes.starts_with(fmt::format("{}{} ", samples_heading, samples_version))) {
    throw InputError(origin + ": is of a format that this thermovem does not know; use the later "
                              "version that wrote it");
  }
  const std::string_view contents = std::string_view(bytes).substr(end + 1);
  const std::string damaged =
      origin + ": is damaged or cut short; leave out --restart to begin anew";
  if (bytes.substr(0, end) != first_line(contents)) {
    throw InputError(damaged);
  }
  try {
    return restored_samples(Stored::from_cbor(contents.begin(), contents.end()));
  } catch (const Stored::exception&) {
    throw InputError(damaged);
  }
}

void require_same_subject(const Samples& stored, const Samples& fresh, const SampleSizes& sizes,
                          const std::string& origin) {
  std::string difference;
  for (const auto& [one, other] : {std::pair{&stored, &fresh}, std::pair{&fresh, &stored}}) {
    for (const auto& [name, text] : one->subject) {
      if (const auto found = other->subject.find(name);
          found == other->subject.end() || found->second != text) {
        difference = name;
      }
    }
  }
  if (difference.empty() &&
      (stored.polynomial_size != fresh.polynomial_size || !has_sizes(stored, sizes))) {
    difference = "the mesh, or in the fields that are written";
  }
  if (!difference.empty()) {
    throw InputError(fmt::format("{}: its samples are of another case, which differs in {}; undo "
                                 "the change, or leave out --restart to begin anew",
                                 origin, difference));
  }
}

} // namespace thermovem::uncertainty
