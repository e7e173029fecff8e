#include "matlab_envelope.hpp"

#include "reader.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>
#include <new>

namespace thermovem::readers {
namespace {

constexpr std::uint32_t int8_element = 1;
constexpr std::uint32_t int32_element = 5;
constexpr std::uint32_t uint32_element = 6;
constexpr std::uint32_t matrix_element = 14;
constexpr std::uint32_t compressed_element = 15;
constexpr unsigned cell_class = 1;
constexpr unsigned struct_class = 2;
constexpr unsigned sparse_class = 5;
constexpr unsigned last_numeric_class = 15;
constexpr unsigned opaque_class = 17;
constexpr int max_depth = 32;

struct Element {
  std::uint32_t type;
  std::string_view data;
};

class Envelope {
public:
  Envelope(std::string_view contents, const std::string& path)
      : in_(contents, path), size_(contents.size()), budget_(unpacking_limit(size_)) {
    using namespace std::string_view_literals;
    const std::string_view version = in_.bytes(128).substr(124);
    if (version != "\0\1IM"sv && version != "\1\0MI"sv) {
      in_.fail("the header of the MAT-file is damaged");
    }
    in_.order = version.ends_with("IM") ? std::endian::little : std::endian::big;
  }

  void check() {
    while (in_.position() < size_) {
      const auto type = in_.binary<std::uint32_t>();
      const std::string_view data = in_.bytes(in_.binary<std::uint32_t>());
      if (data.empty()) { // matio would read on into the next variable.
        fail_damaged();
      }
      if (type == compressed_element) {
        const std::string unpacked = inflated(data);
        std::string_view rest = unpacked;
        check_matrix(take(rest).data, 0);
      } else if (type == matrix_element) {
        check_matrix(data, 0);
      } else {
        fail_damaged();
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

  /// matio assumes the types of a matrix's leading elements without looking.
  std::string_view take(std::string_view& rest, std::uint32_t type) const {
    const Element element = take(rest);
    if (element.type != type) {
      fail_damaged();
    }
    return element.data;
  }

  void check_count(double stated, std::size_t held) const {
    if (stated != static_cast<double>(held)) {
      in_.fail("the count of entries in the variable that ends here is not what it holds");
    }
  }

  /// The stated dimensions must fit the data.
  void check_matrix(std::string_view rest, int depth) const {
    if (depth > max_depth) {
      in_.fail("variables are nested beyond the limit of 32 levels");
    }
    if (rest.empty()) {
      return;
    }
    const std::string_view flags = take(rest, uint32_element);
    const unsigned kind = word(flags, 0) & 0xFFU;
    if (flags.size() != 8 || kind == 0 || kind > opaque_class) {
      fail_damaged();
    }
    if (kind == opaque_class) { // It has no dimensions, and matio skips it.
      return;
    }
    const std::string_view dimensions = take(rest, int32_element);
    double entries = 1;
    for (std::size_t i = 0; i < std::max<std::size_t>(2, (dimensions.size() + 3) / 4); ++i) {
      entries *= word(dimensions, i);
    }
    take(rest, int8_element); // The name.
    if (kind > sparse_class && kind <= last_numeric_class) {
      constexpr std::array<std::size_t, 14> widths{0, 1, 1, 2, 2, 4, 4, 4, 0, 8, 0, 0, 8, 8};
      const Element values = take(rest);
      if (values.type >= widths.size() || widths[values.type] == 0) {
        fail_damaged();
      }
      check_count(entries, values.data.size() / widths[values.type]);
    } else if (kind == cell_class || kind == struct_class) {
      const double parts = kind == cell_class ? entries : entries * count_fields(rest);
      check_parts(rest, parts, depth);
    } else if (kind != sparse_class && entries > 1 + static_cast<double>(rest.size())) {
      fail_damaged();
    }
    while (!rest.empty()) {
      if (const Element element = take(rest); element.type == matrix_element) {
        check_matrix(element.data, depth + 1);
      }
    }
  }

  /// The names of a structure's fields are padded to one length.
  double count_fields(std::string_view& rest) const {
    const std::uint32_t name_length = word(take(rest, int32_element), 0);
    const std::size_t all_names = take(rest, int8_element).size();
    return all_names == 0 ? 0 : static_cast<double>(all_names) / name_length;
  }

  void check_parts(std::string_view& rest, double stated, int depth) const {
    std::size_t held = 0;
    for (; !rest.empty(); ++held) {
      check_matrix(take(rest, matrix_element), depth + 1);
    }
    check_count(stated, held);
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
