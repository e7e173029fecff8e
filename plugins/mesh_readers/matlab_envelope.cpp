#include "matlab_envelope.hpp"

#include "reader.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>

namespace thermovem::readers {
namespace {

constexpr std::uint32_t matrix_element = 14;
constexpr std::uint32_t compressed_element = 15;
constexpr unsigned cell_class = 1;
constexpr unsigned struct_class = 2;
constexpr unsigned sparse_class = 5;
constexpr unsigned last_numeric_class = 15;
constexpr int max_depth = 32;

struct Element {
  std::uint32_t type;
  std::string_view data;
};

class Envelope {
public:
  Envelope(std::string_view contents, const std::string& path)
      : in_(contents, path), size_(contents.size()), budget_(unpacking_limit(size_)) {
    in_.order = in_.bytes(128).ends_with("IM") ? std::endian::little : std::endian::big;
  }

  void check() {
    while (in_.position() < size_) {
      const auto type = in_.binary<std::uint32_t>();
      const std::string_view data = in_.bytes(in_.binary<std::uint32_t>());
      if (type == compressed_element) {
        const std::string unpacked = inflated(data);
        std::string_view rest = unpacked;
        check_matrix(take(rest).data, 0);
      } else if (type == matrix_element) {
        check_matrix(data, 0);
      }
    }
  }

private:
  [[noreturn]] void fail_damaged() const { in_.fail("the variable that ends here is damaged"); }

  [[nodiscard]] std::uint32_t word(std::string_view data, std::size_t index) const {
    if (data.size() < 4 * index + 4) {
      fail_damaged();
    }
    return from_bytes<std::uint32_t>(data.data() + 4 * index, in_.order);
  }

  /// An element of up to four bytes packs its size into the upper half of its type.
  Element take(std::string_view& rest) const {
    const std::uint32_t tag = word(rest, 0);
    const bool small = tag > 0xFFFFU;
    const std::size_t start = small ? 4 : 8;
    const std::size_t size = small ? tag >> 16U : word(rest, 1);
    if (start + size > rest.size()) {
      fail_damaged();
    }
    const Element element{tag & 0xFFFFU, rest.substr(start, size)};
    rest.remove_prefix(std::min(rest.size(), (start + size + 7) / 8 * 8));
    return element;
  }

  /// The stated dimensions must fit the data.
  void check_matrix(std::string_view rest, int depth) const {
    if (depth > max_depth) {
      in_.fail("variables are nested beyond the limit of 32 levels");
    }
    const unsigned kind = rest.empty() ? sparse_class : word(take(rest).data, 0) & 0xFFU;
    if (kind == sparse_class || kind > last_numeric_class) {
      return;
    }
    const std::string_view dimensions = take(rest).data;
    double entries = 1;
    for (std::size_t i = 0; i < dimensions.size() / 4; ++i) {
      entries *= word(dimensions, i);
    }
    take(rest); // The name.
    double held = 0;
    if (kind > sparse_class && !rest.empty()) {
      constexpr std::array widths{1, 1, 1, 2, 2, 4, 4, 4, 1, 8, 1, 1, 8, 8};
      const Element values = take(rest);
      held = static_cast<double>(values.data.size()) /
             widths[values.type < widths.size() ? values.type : 0];
    } else if (kind == cell_class || kind == struct_class) {
      while (!rest.empty()) {
        if (const Element element = take(rest); element.type == matrix_element) {
          check_matrix(element.data, depth + 1);
          ++held;
        }
      }
      held += kind == struct_class ? 1 : 0; // It may have no fields.
    } else {
      held = static_cast<double>(rest.size());
    }
    if (entries > held) {
      in_.fail("the count of entries in the variable that ends here is more than it holds");
    }
  }

  std::string inflated(std::string_view data) {
    z_stream stream{};
    if (inflateInit(&stream) != Z_OK) {
      throw std::bad_alloc();
    }
    const std::unique_ptr<z_stream, decltype(&inflateEnd)> closer(&stream, inflateEnd);
    stream.next_in = reinterpret_cast<const Bytef*>(data.data());
    stream.avail_in = static_cast<uInt>(data.size());
    std::string bytes;
    for (int status = Z_OK; status != Z_STREAM_END;) {
      constexpr uInt chunk = 1U << 16U;
      bytes.resize(stream.total_out + chunk);
      stream.next_out = reinterpret_cast<Bytef*>(bytes.data() + stream.total_out);
      stream.avail_out = chunk;
      status = inflate(&stream, Z_NO_FLUSH);
      if (status != Z_OK && status != Z_STREAM_END) {
        fail_damaged();
      }
      if (stream.total_out > budget_) {
        in_.fail("the data would unpack to more than the limit for a file of this size; save only "
                 "the mesh's variables");
      }
    }
    budget_ -= stream.total_out;
    bytes.resize(stream.total_out);
    return bytes;
  }

  Scanner in_;
  std::size_t size_, budget_;
};

} // namespace

void check_envelope(std::string_view contents, const std::string& path) {
  Envelope(contents, path).check();
}

} // namespace thermovem::readers
