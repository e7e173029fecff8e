// Plain file operations whose failures are SystemErrors that name the file.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace thermovem::output {

using Path = std::filesystem::path;

/// Makes the file's folder if need be. With `durable`, the bytes are on the disk on return.
void write_file(const Path& path, std::string_view contents, bool durable);
/// Adds to the end of a file, which is left as it was if that fails.
void append_to_file(const Path& path, std::string_view contents);
std::optional<std::string> read_file(const Path& path);
/// Replaces `to` in one step.
void move_file(const Path& from, const Path& to);
/// A hard link where the file system has them, otherwise a copy.
void duplicate_file(const Path& from, const Path& to);
/// True of a dangling link too.
bool is_present(const Path& path);

/// Keeps other runs out of a folder until the object or the process ends. It locks a hidden file in
/// it, because NFS does not show a lock on the folder itself to other machines.
class FolderLock {
public:
  explicit FolderLock(const Path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

private:
  Path file_;
  int descriptor_ = -1;
};

} // namespace thermovem::output
