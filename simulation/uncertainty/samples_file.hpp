// The file from which a run of samples goes on. It is a line "thermovem samples VERSION CHECKSUM",
// and then a map in CBOR (RFC 8949), of which that is the CRC-32.
#pragma once

#include "simulation/uncertainty/samples.hpp"

#include <string>

namespace thermovem::uncertainty {

inline constexpr const char* samples_file_name = "samples.tvu";

std::string encode_samples(const Samples& samples);
/// Throws an InputError that names `origin` if the bytes are damaged, or of a later version.
Samples decode_samples(const std::string& bytes, const std::string& origin);

/// The sizes that the samples of a case have.
struct SampleSizes {
  std::size_t variables, inputs, quantities, outputs, fields;
};
/// Throws an InputError unless the stored samples are of the same subject as the `fresh` ones, and
/// have these sizes.
void require_same_subject(const Samples& stored, const Samples& fresh, const SampleSizes& sizes,
                          const std::string& origin);

} // namespace thermovem::uncertainty
