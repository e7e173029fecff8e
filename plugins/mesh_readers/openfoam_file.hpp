// One file of an OpenFOAM mesh: its header, and its lists as text or binary.
#pragma once

#include "reader.hpp"

namespace thermovem::readers {

/// A patch or a zone.
struct FoamDictionary {
  std::string name;
  std::map<std::string, std::string> words; ///< The first word of each entry.
  std::vector<int> labels;                  ///< Of a zone's cells or faces.
};

class FoamFile {
public:
  /// Whether `path`, or `path` with .gz, is a file.
  static bool exists(const std::string& path);

  explicit FoamFile(const std::string& path);
  FoamFile(const FoamFile&) = delete;
  FoamFile& operator=(const FoamFile&) = delete;
  ~FoamFile() = default;

  std::vector<Position> points();
  std::vector<int> labels();
  IndexLists faces();
  std::vector<FoamDictionary> dictionaries();

private:
  void skip_comments();
  /// A word, a text in quotes, or a bracket or semicolon.
  std::string_view token();
  /// Takes the sign if it comes next.
  bool take(char sign);
  void expect(char sign);
  std::int64_t whole_number();
  int label();
  double scalar();
  /// Calls `item` for each. With `bytes_each`, the items are raw bytes in a binary file.
  void read_list(int bytes_each, const std::function<void()>& item);
  void read_entries(FoamDictionary& dictionary);

  std::string path_, text_;
  Scanner in_;
  std::string kind_;
  bool binary_ = false;
  int label_bytes_ = 4, scalar_bytes_ = 8;
};

} // namespace thermovem::readers
