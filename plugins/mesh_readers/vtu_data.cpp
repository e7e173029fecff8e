#include "vtu_data.hpp"

#include <lz4.h>
#include <lzma.h>
#include <zlib.h>

namespace thermovem::readers {
namespace {

constexpr auto base64_values = [] {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::array<int, 256> values{};
  values.fill(-1);
  for (int i = 0; i < 64; ++i) {
    values[static_cast<unsigned char>(digits[i])] = i;
  }
  return values;
}();

/// Writers encode a header with its data or apart from them, so padding may come midway.
class ByteSource {
public:
  ByteSource(std::string_view data, bool base64) : data_(data), base64_(base64) {}

  /// Valid until the next call.
  std::string_view take(std::size_t count) {
    if (count > data_.size()) {
      fail_short();
    }
    if (!base64_) {
      const std::string_view taken = data_.substr(0, count);
      data_.remove_prefix(count);
      return taken;
    }
    decoded_.clear();
    while (decoded_.size() < count) {
      if (data_.empty()) {
        fail_short();
      }
      decode(static_cast<unsigned char>(data_.front()));
      data_.remove_prefix(1);
    }
    return decoded_;
  }

private:
  [[noreturn]] static void fail_short() {
    throw DamagedArray("its count of bytes is more than the file holds; the file is truncated or "
                       "damaged");
  }

  void decode(unsigned char letter) {
    if (const int value = base64_values[letter]; value >= 0) {
      bits_ = (bits_ << 6U) | static_cast<unsigned>(value);
      bit_count_ += 6;
      if (bit_count_ >= 8) {
        bit_count_ -= 8;
        decoded_ += static_cast<char>(bits_ >> bit_count_);
      }
    } else if (letter == '=') {
      bit_count_ = 0;
    } else if (letter > ' ') {
      throw DamagedArray("its data are not base64; the file is truncated or damaged");
    }
  }

  std::string_view data_;
  bool base64_;
  std::string decoded_;
  unsigned bits_ = 0, bit_count_ = 0;
};

/// Whether the block unpacked to exactly the size of `target`.
bool decompress(const std::string& compressor, std::string_view block, std::span<char> target) {
  const auto* source = reinterpret_cast<const std::uint8_t*>(block.data());
  auto* bytes = reinterpret_cast<std::uint8_t*>(target.data());
  if (compressor == "vtkZLibDataCompressor") {
    uLongf size = target.size();
    return uncompress(bytes, &size, source, block.size()) == Z_OK && size == target.size();
  }
  if (compressor == "vtkLZ4DataCompressor") {
    const auto size = static_cast<int>(target.size());
    return target.size() <= LZ4_MAX_INPUT_SIZE && block.size() <= LZ4_MAX_INPUT_SIZE &&
           LZ4_decompress_safe(block.data(), target.data(), static_cast<int>(block.size()), size) ==
               size;
  }
  if (compressor == "vtkLZMADataCompressor") {
    std::uint64_t memory = std::uint64_t{1} << 28U;
    std::size_t used = 0;
    std::size_t size = 0;
    return lzma_stream_buffer_decode(&memory, 0, nullptr, source, &used, block.size(), bytes, &size,
                                     target.size()) == LZMA_OK &&
           size == target.size();
  }
  throw DamagedArray("the compressor " + quoted(compressor) + " is not supported; save with zlib");
}

} // namespace

std::string BinaryLayout::unpack(std::string_view data, bool base64) {
  ByteSource source(data, base64);
  const auto header = [&]() -> std::size_t {
    return wide_headers ? from_bytes<std::uint64_t>(source.take(8).data(), order)
                        : from_bytes<std::uint32_t>(source.take(4).data(), order);
  };
  const auto spend = [&](std::size_t size) {
    if (size > budget) {
      throw DamagedArray("the data would unpack to more than the limit for a file of this size; "
                         "if the file is sound, save it without compression");
    }
    budget -= size;
    return size;
  };
  if (compressor.empty()) {
    const std::string_view bytes = source.take(header());
    spend(bytes.size());
    return std::string(bytes);
  }
  const std::size_t blocks = header();
  const std::size_t full_size = header();
  const std::size_t last_size = header();
  std::vector<std::array<std::size_t, 2>> sizes; // Packed and unpacked.
  for (std::size_t i = 0; i < blocks; ++i) {
    sizes.push_back({header(), spend(i + 1 == blocks && last_size > 0 ? last_size : full_size)});
  }
  std::string bytes;
  for (const auto& [packed, unpacked] : sizes) {
    const std::string_view block = source.take(packed);
    bytes.resize(bytes.size() + unpacked);
    if (!decompress(compressor, block, std::span(bytes).last(unpacked))) {
      throw DamagedArray("its compressed data are damaged");
    }
  }
  return bytes;
}

} // namespace thermovem::readers
