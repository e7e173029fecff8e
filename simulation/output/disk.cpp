#include "simulation/output/disk.hpp"

#include <thermovem/error.hpp>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>

namespace thermovem::output {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail(const Path& path, int cause) {
  const bool full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
  throw SystemError("cannot write " + path.string() + ": " +
                    std::generic_category().message(cause) +
                    (full ? "; free some space, or choose another folder with --output" : ""));
}

void make_parent(const Path& path) {
  std::error_code error;
  fs::create_directories(path.parent_path(), error);
  if (error) {
    fail(path, error.value());
  }
}

void put(const Path& path, std::string_view contents, int mode, bool durable) {
  const int file = ::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | mode, 0666);
  if (file < 0) {
    fail(path, errno);
  }
  const off_t length = ::lseek(file, 0, SEEK_END);
  int cause = 0;
  while (!contents.empty() && cause == 0) {
    const ssize_t written = ::write(file, contents.data(), contents.size());
    if (written >= 0) {
      contents.remove_prefix(written);
    } else if (errno != EINTR) {
      cause = errno;
    }
  }
  if (cause == 0 && durable && ::fdatasync(file) != 0 && errno != EINVAL) {
    cause = errno;
  }
  if (cause != 0) {
    [[maybe_unused]] const int undone = ::ftruncate(file, length);
  }
  // A network file system may report a full disk only now.
  if (::close(file) != 0 && cause == 0) {
    cause = errno;
  }
  if (cause != 0) {
    fail(path, cause);
  }
}

} // namespace

void write_file(const Path& path, std::string_view contents, bool durable) {
  make_parent(path);
  ::unlink(path.c_str()); // It may be a hard link to a file that must not change.
  put(path, contents, O_EXCL, durable);
}

void append_to_file(const Path& path, std::string_view contents) {
  put(path, contents, O_APPEND, false);
}

std::optional<std::string> read_file(const Path& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) {
    return std::nullopt;
  }
  std::ostringstream contents;
  contents << std::ifstream(path, std::ios::binary).rdbuf();
  return contents.str();
}

void move_file(const Path& from, const Path& to) {
  make_parent(to);
  if (::rename(from.c_str(), to.c_str()) != 0) {
    fail(to, errno);
  }
}

void duplicate_file(const Path& from, const Path& to) {
  make_parent(to);
  std::error_code error;
  fs::create_hard_link(from, to, error);
  if (error) {
    fs::copy_file(from, to, error);
  }
  if (error) {
    fail(to, error.value());
  }
}

bool is_present(const Path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

FolderLock::FolderLock(const Path& folder) : file_(folder / ".thermovem-lock") {
  for (;;) {
    descriptor_ = ::open(file_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    // Any other failure means a file system without locks, which is no reason to refuse the run,
    // or a folder that cannot be written, which the caller finds out.
    if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
      if (errno != EWOULDBLOCK) {
        return;
      }
      ::close(descriptor_);
      throw InputError("another run is writing to " + folder.string() +
                       "; wait for it, or choose another folder with --output");
    }
    // A run that was just ending may have removed the file between the two calls.
    struct stat held {};
    struct stat named {};
    if (::fstat(descriptor_, &held) == 0 && ::stat(file_.c_str(), &named) == 0
            ? held.st_ino == named.st_ino
            : errno != ENOENT && errno != ESTALE) {
      return;
    }
    ::close(descriptor_);
  }
}

FolderLock::~FolderLock() {
  if (descriptor_ >= 0) {
    ::unlink(file_.c_str());
    ::close(descriptor_);
  }
}

} // namespace thermovem::output
