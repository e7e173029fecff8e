// The binary data of VTK's XML formats: raw or base64, plain or compressed in blocks.
#pragma once

#include "reader.hpp"

namespace thermovem::readers {

/// What is wrong with an array; the caller knows where it is.
struct DamagedArray : std::runtime_error {
  using runtime_error::runtime_error;
};

struct BinaryLayout {
  std::endian order = std::endian::little;
  bool wide_headers = false;
  std::string compressor; ///< VTK's class name, or empty.
  std::size_t budget = 0; ///< The bytes that may still be unpacked.

  /// The bytes of the array that starts `data`.
  std::string unpack(std::string_view data, bool base64);
};

} // namespace thermovem::readers
