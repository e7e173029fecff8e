// A folder of results. Files are staged, then published by renaming, so that a kill or a full disk
// leaves earlier results whole. A hidden list says which files are thermovem's; no other is
// touched.
#pragma once

#include "simulation/output/disk.hpp"

#include <thermovem/writer.hpp>

#include <chrono>
#include <exception>
#include <memory>
#include <set>

namespace thermovem::output {

inline constexpr const char* summary_file_name = "summary.json";

/// Every member of the team makes the same calls, except for those of OutputFolder.
class Folder final : public OutputFolder {
public:
  using Notice = std::function<void(const std::string&)>;

  /// Makes the folder, locks it and checks that it can be written. `restart` is a results folder, a
  /// state file in one, or empty.
  Folder(const std::string& path, const std::string& restart, const Team& team, Notice notice);
  ~Folder() override;

  void write(const std::string& name, std::string_view contents) override;
  [[nodiscard]] std::optional<std::string> read_earlier(const std::string& name) const override;
  bool inherit(const std::string& name) override;

  /// Stages a file that every member of the team holds.
  void write_shared(const std::string& name, std::string_view contents);
  /// Adds to a published file at once.
  void append_shared(const std::string& name, std::string_view contents);
  /// Files written from now on go to this subfolder: "name/", or "" for none.
  void set_subfolder(std::string subfolder) { subfolder_ = std::move(subfolder); }

  /// Moves the staged files into place. The first time, earlier results move to "previous", unless
  /// they did not converge and that holds some that did. `success` then removes them.
  void publish(bool success);
  [[nodiscard]] bool has_published() const { return has_published_; }
  /// Forgets the staged files, and any failure to write them.
  void discard();

private:
  void open();
  void stage(const std::string& name, const std::function<void(const Path&)>& make);
  void move_in(std::vector<std::string> names, bool success);
  void retire_earlier(const std::vector<std::string>& replacements);
  void claim(const std::vector<std::string>& names);

  Path path_, staging_, restart_;
  const Team& team_;
  Notice notice_;
  std::unique_ptr<FolderLock> lock_; ///< Held by the first member.
  std::chrono::steady_clock::time_point opened_ = std::chrono::steady_clock::now();
  std::string subfolder_;
  std::vector<std::string> staged_;
  std::set<std::string> published_;
  std::exception_ptr failure_; ///< Kept until publish, where the whole team learns of it.
  bool made_folder_ = false, has_published_ = false;
};

} // namespace thermovem::output
