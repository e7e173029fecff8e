#include "openfoam_file.hpp"

#include <thermovem/files.hpp>

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <filesystem>
#include <memory>
#include <string>
#include <system_error>
#include <vector>

namespace thermovem::readers {
namespace {

constexpr std::string_view foam_signs = "(){};";

/// A list may stand for many equal items, as in 6{0}. Only the owners of a single cell's faces and
/// a zone's flags are written so.
constexpr int max_repeated_items = 1'000'000;

bool is_plain_file(const std::string& path) {
  std::error_code unreadable;
  return std::filesystem::is_regular_file(path, unreadable);
}

std::string unpacked(const std::string& path) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> file(gzopen(path.c_str(), "rb"), gzclose);
  if (!file) {
    throw InputError(path + ": cannot be opened; check its permissions");
  }
  const std::size_t limit = unpacking_limit(std::filesystem::file_size(path));
  std::string text;
  std::vector<char> block(1 << 16);
  for (int size = 0; (size = gzread(file.get(), block.data(), block.size())) > 0;) {
    text.append(block.data(), size);
    if (text.size() > limit) {
      throw InputError(fmt::format(
          "{}: it unpacks to more than the limit of {} bytes; unpack it yourself", path, limit));
    }
  }
  int error = Z_OK;
  gzerror(file.get(), &error);
  if (error != Z_OK) {
    throw InputError(path + ": the compressed data are truncated or damaged; copy the file again");
  }
  return text;
}

} // namespace

bool FoamFile::exists(const std::string& path) {
  return is_plain_file(path) || is_plain_file(path + ".gz");
}

FoamFile::FoamFile(const std::string& path)
    : path_(is_plain_file(path) ? path : path + ".gz"),
      text_(path_ == path ? read_bytes(path) : unpacked(path_)), in_(text_, path_) {
  if (text_.starts_with("\xEF\xBB\xBF")) {
    in_.skip(3);
  }
  if (const std::string_view first = token(); first != "FoamFile") {
    in_.fail("expected the header 'FoamFile', but found " + quoted(first));
  }
  FoamDictionary header;
  read_entries(header);
  kind_ = header.words["class"];
  binary_ = header.words["format"] == "binary";
  const std::string& machine = header.words["arch"];
  in_.order = machine.find("MSB") == machine.npos ? std::endian::little : std::endian::big;
  label_bytes_ = machine.find("label=64") == machine.npos ? 4 : 8;
  scalar_bytes_ = machine.find("scalar=32") == machine.npos ? 8 : 4;
  if (binary_ && machine.find("scalar=128") != machine.npos) {
    in_.fail("numbers of 128 bits are not supported; write the mesh as text");
  }
}

void FoamFile::skip_comments() {
  while (!in_.at_end()) {
    if (in_.rest().starts_with("//")) {
      in_.line();
    } else if (in_.rest().starts_with("/*")) {
      in_.skip_past("*/");
    } else {
      return;
    }
  }
}

std::string_view FoamFile::token() {
  skip_comments();
  const std::string_view rest = in_.rest();
  std::size_t size = 1;
  if (rest.starts_with('"')) {
    size = std::min(rest.find('"', 1), rest.size()) + 1;
  } else if (!rest.empty() && foam_signs.find(rest[0]) == foam_signs.npos) {
    while (size < rest.size() && static_cast<unsigned char>(rest[size]) > ' ' &&
           rest[size] != '/' && foam_signs.find(rest[size]) == foam_signs.npos) {
      ++size;
    }
  }
  in_.skip(size);
  return rest.substr(0, size);
}

bool FoamFile::take(char sign) {
  skip_comments();
  const bool is_next = in_.rest().starts_with(sign);
  in_.skip(is_next ? 1 : 0);
  return is_next;
}

void FoamFile::expect(char sign) {
  if (!take(sign)) {
    const std::string_view found = token();
    in_.fail(
        fmt::format("expected '{}', but found {}; check the count above", sign, quoted(found)));
  }
}

std::int64_t FoamFile::whole_number() {
  const std::string_view word = token();
  const std::optional<std::int64_t> value = to_integer(word);
  if (!value) {
    in_.fail("expected a whole number, but found " + quoted(word));
  }
  return *value;
}

int FoamFile::label() {
  const std::int64_t value =
      !binary_ ? whole_number()
               : (label_bytes_ == 4 ? in_.binary<std::int32_t>() : in_.binary<std::int64_t>());
  if (value < -1 || value > max_list_length) {
    in_.fail(fmt::format("the index {} is out of range", value));
  }
  return static_cast<int>(value);
}

double FoamFile::scalar() {
  double value = 0;
  if (binary_) {
    value = scalar_bytes_ == 4 ? in_.binary<float>() : in_.binary<double>();
  } else {
    const std::string_view word = token();
    const std::optional<double> number = to_number(word);
    if (!number) {
      in_.fail("expected a number, but found " + quoted(word));
    }
    value = *number;
  }
  if (!std::isfinite(value)) {
    in_.fail(std::isnan(value) ? "a coordinate is NaN" : "a coordinate is infinite");
  }
  return value;
}

void FoamFile::read_list(int bytes_each, const std::function<void()>& item) {
  const bool is_raw = binary_ && bytes_each > 0;
  if (!is_raw && take('(')) { // Text need not give the count.
    while (!take(')')) {
      item();
    }
    return;
  }
  const std::int64_t count = whole_number();
  if (!is_raw && bytes_each > 0 && count <= max_repeated_items && take('{')) {
    const Scanner before = in_;
    for (std::int64_t i = 0; i < count; ++i) {
      in_ = before;
      item();
    }
    in_ = before;
    in_.skip_past("}");
    return;
  }
  if (count == 0 && !take('(')) { // An empty binary list has no brackets.
    return;
  }
  if (count != 0) {
    expect('(');
  }
  for (int left = in_.checked_count(count, "items", is_raw ? bytes_each : 1); left > 0; --left) {
    item();
  }
  expect(')');
}

std::vector<Position> FoamFile::points() {
  std::vector<Position> points;
  read_list(binary_ ? 3 * scalar_bytes_ : 0, [&] {
    if (!binary_) {
      expect('(');
    }
    points.push_back({scalar(), scalar(), scalar()});
    if (!binary_) {
      expect(')');
    }
  });
  return points;
}

std::vector<int> FoamFile::labels() {
  std::vector<int> labels;
  read_list(label_bytes_, [&] { labels.push_back(label()); });
  return labels;
}

IndexLists FoamFile::faces() {
  IndexLists faces;
  if (kind_ != "faceCompactList") {
    read_list(0, [&] {
      const std::vector<int> corners = labels();
      if (corners.size() > max_cell_corners) {
        in_.fail(fmt::format("a face has more than the limit of {} corners", max_cell_corners));
      }
      faces.add(corners);
    });
    return faces;
  }
  faces.start = labels();
  faces.items = labels();
  if (faces.start.empty() || faces.start[0] != 0 || !std::ranges::is_sorted(faces.start) ||
      faces.start.back() != std::ssize(faces.items)) {
    in_.fail("the offsets of the faces do not fit their corners; the file is damaged");
  }
  return faces;
}

void FoamFile::read_entries(FoamDictionary& dictionary) {
  expect('{');
  while (!take('}')) {
    if (take(';')) {
      continue;
    }
    const std::string key(token());
    if (key == "cellLabels" || key == "faceLabels") {
      skip_comments();
      if (in_.rest().starts_with("List<")) {
        token();
      }
      dictionary.labels = labels();
      continue;
    }
    // An entry ends at a semicolon, or with the dictionary that it is.
    const bool is_dictionary = take('{');
    for (int depth = is_dictionary ? 1 : 0; !is_dictionary || depth > 0;) {
      const std::string_view word = token();
      if (word == ";" && depth == 0) {
        break;
      }
      depth += word == "{" ? 1 : (word == "}" ? -1 : 0);
      dictionary.words.try_emplace(key, word);
      if (binary_ && (word == "List<bool>" || word == "List<label>")) {
        const int bytes = word == "List<bool>" ? 1 : label_bytes_;
        read_list(bytes, [&] { in_.bytes(bytes); });
      }
    }
  }
}

std::vector<FoamDictionary> FoamFile::dictionaries() {
  std::vector<FoamDictionary> all;
  read_list(0, [&] {
    FoamDictionary& dictionary = all.emplace_back();
    dictionary.name = token();
    std::erase(dictionary.name, '"');
    read_entries(dictionary);
  });
  return all;
}

} // namespace thermovem::readers
